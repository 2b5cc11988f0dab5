#include "models/dram/results/conclude.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::dram {
namespace {

using findings::Column;

bool any_above(const findings::Summary& summary, std::string_view key, double bound = -1) {
  return std::ranges::any_of(summary.cases, [&](const findings::CaseSummary& one) {
    return one.fields.number(key).value_or(bound) > bound;
  });
}

/// "0.036", or "from 1e-6 (one case) to 0.036 (another)".
std::string approximate_range(const findings::Summary& summary, const std::string& key,
                              findings::Style style) {
  const auto [least, most] = std::ranges::minmax_element(
      summary.cases, {}, [&](const auto& one) { return one.fields.number(key); });
  const auto text = [&](const auto& one) { return findings::shown(one->fields.get(key), style); };
  if (text(least) == text(most)) return text(least);
  return fmt::format("from {} ({}) to {} ({})", text(least), printable(least->name), text(most),
                     printable(most->name));
}

void conclude_estimate(const model::RunSettings& settings, findings::Summary& summary) {
  const bool by_mission = any_above(summary, "approximate.unreliability");
  summary.answer =
      by_mission
          ? "To first order, the unreliability at the mission time is " +
                approximate_range(summary, "approximate.unreliability", findings::Style::plain)
          : "To first order, the MTTF is " +
                approximate_range(summary, "approximate.mttf_hours", findings::Style::duration);
  summary.answer += by_mission ? fmt::format(". The mission is {}.", settings.mission_text) : ".";
  summary.columns = {{"approximate.unreliability", "Unreliability, approx."},
                     {"approximate.module_fit", "Module FIT, approx."},
                     {"approximate.mttf_hours", "MTTF, approx.", findings::Style::duration}};
  if (any_above(summary, "modules", 1)) {
    summary.columns.push_back({"approximate.failed_modules", "Failed modules, approx."});
  }
  summary.notes.emplace_back(
      "Approximate figures are a first-order estimate. It is close while a module rarely holds "
      "more faults than it takes to fail, and pessimistic beyond that.");
}

void conclude_counted(const model::RunSettings& settings, findings::Summary& summary) {
  const bool fleets = any_above(summary, "modules", 1);
  auto& columns = summary.columns;
  if (fleets) {
    columns.push_back(Column{"failed_modules.estimate", "Failed modules"}.with_interval());
    columns.push_back(Column{"module_fit.estimate", "Module FIT"}.with_interval());
  }
  columns.insert(
      columns.end(),
      {Column{"possibly_silent.estimate", "Possibly silent"}.with_interval(),
       Column{"detected.estimate", "Detected"}.with_interval().in_details(),
       Column{"approximate.unreliability", "Unreliability, approx."}.in_details(),
       Column{"approximate.mttf_hours", "MTTF, approx.", findings::Style::duration}.in_details()});
  const findings::Record& first = summary.cases.front().fields;
  if (fleets && summary.cases.size() == 1 && first.number("failed_modules.estimate")) {
    summary.answer += fmt::format(
        " The number of the {} modules that fail within {} is {}.",
        findings::shown(first.get("modules")), settings.mission_text,
        in_words(known(first, "failed_modules"), findings::Style::plain, settings.confidence));
  }
  if (any_above(summary, "possibly_silent.estimate", 0)) {
    summary.notes.emplace_back(
        "A possibly silent failure has more errors than the code is sure to detect. To learn how "
        "many are silent, give dram.code or dram.preset in place of dram.ecc.");
  }
  summary.detail_notes.emplace_back(
      "Approximate figures are a first-order estimate, which no check uses.");
}

}  // namespace

void conclude_study(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  const model::RunSettings& settings = cases.front().settings;
  if (any_above(summary, "detected.estimate")) {
    conclude_counted(settings, summary);
  } else {
    conclude_estimate(settings, summary);
  }
  if (any_above(summary, "modules", 1)) {
    summary.notes.emplace_back("A fleet fails when the first of its modules does.");
  }
}

}  // namespace upsetmc::dram
