#pragma once

#include <limits>
#include <sstream>
#include <string>
#include <vector>

#include "results/report/report.hpp"

namespace upsetmc::testing {

inline constexpr double infinite = std::numeric_limits<double>::infinity();
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

inline std::string written(const findings::Summary& summary, const report::Options& options) {
  std::ostringstream out;
  report::write(summary, options, out);
  return out.str();
}

inline std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

inline std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

/// Cases named "1 MiB", "2 MiB" and so on, whose MTTF is 3, 6, ... hours.
inline findings::Summary sweep_summary(std::size_t cases) {
  findings::Summary summary;
  summary.kind = "memory";
  summary.title = "Sizes";
  summary.understood = {{"memory.upset_rate", "1e-5 /bit/day"}};
  summary.columns = {{"mttf_hours.estimate", "MTTF", findings::Style::duration},
                     {"never", "Never set"},
                     {"trials", "Trials"}};
  for (std::size_t i = 1; i <= cases; ++i) {
    findings::CaseSummary& one = summary.cases.emplace_back();
    one.name = std::to_string(i) + " MiB";
    one.parameters = {{"memory.size", one.name}};
    one.fields.set("mttf_hours.estimate", 3.0 * static_cast<double>(i));
    one.fields.set("trials", std::uint64_t{1000});
  }
  return summary;
}

/// A summary with `text` in every place where a user's words can appear.
inline findings::Summary summary_saying(const std::string& text) {
  findings::Summary summary = sweep_summary(2);
  summary.title = summary.resolved_study = summary.partial = summary.verdict = text;
  summary.answer = text + ".";
  summary.confidence = 0.95;
  summary.understood = summary.provenance = {{text, text}};
  summary.columns.push_back({"word", text});
  summary.notes = summary.cautions = summary.detail_notes = {text};
  summary.tables = {{"parts", text, {{"part", text}}, {{text}}}};
  summary.plots = {{text, text, {.label = text, .categories = {text}}, {.label = text}, {}}};
  summary.plots[0].series = {{text, findings::Series::Mark::bars, 0, {0}, {1}}};
  findings::CaseSummary& one = summary.cases[0];
  static_cast<findings::Findings&>(one) = summary;
  one.name = one.parameters[0].text = text;
  one.fields.set("word", text);
  return summary;
}

}  // namespace upsetmc::testing
