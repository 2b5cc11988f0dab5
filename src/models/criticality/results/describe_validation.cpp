#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/criticality/exact/ranking.hpp"
#include "models/criticality/results/describe.hpp"

namespace upsetmc::criticality {
namespace {

/// One measure of each component that has an error ratio.
using Measures = std::vector<std::optional<double>>;

findings::Datum over_largest(const std::optional<double>& value, double largest) {
  if (!value) return {};
  return largest > 0 ? *value / largest : 0;
}

double largest_of(const Measures& measures) { return std::ranges::max(measures).value_or(0); }

/// Over the components that have both.
std::optional<double> correlate(const Measures& complexities, const Measures& ratios,
                                const std::string& kind, findings::Findings& out) {
  std::vector<WideFloat> a;
  std::vector<WideFloat> b;
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    if (!complexities[i]) continue;
    a.emplace_back(complexities[i].value_or(0));
    b.emplace_back(ratios[i].value_or(0));
  }
  const std::optional<double> correlation = rank_correlation(a, b);
  if (correlation) {
    out.notes.push_back(
        fmt::format("The rank correlation of {} complexity with the error ratios is {:.3f}, over "
                    "{} components.",
                    kind, *correlation, a.size()));
  } else if (!a.empty()) {
    out.notes.push_back(
        fmt::format("The {} complexity has no rank correlation with the error ratios: that takes "
                    "three components, and values that are not all equal.",
                    kind));
  }
  return correlation;
}

}  // namespace

void describe_validation(const Analysis& analysis, bool plots, findings::Findings& out) {
  std::vector<std::string> names;
  Measures ratios;
  Measures dynamic;
  Measures fixed;
  std::size_t unmeasured = 0;
  for (const Score& score : analysis.scores) {
    if (!score.given.error_ratio) {
      unmeasured += score.given.static_complexity ? 1 : 0;
      continue;
    }
    names.push_back(score.given.name);
    ratios.push_back(score.given.error_ratio);
    dynamic.push_back(score.complexity);
    fixed.push_back(score.given.static_complexity);
  }
  out.fields.set("rank_correlation.dynamic",
                 findings::or_null(correlate(dynamic, ratios, "dynamic", out)));
  out.fields.set("rank_correlation.static",
                 findings::or_null(correlate(fixed, ratios, "static", out)));
  if (unmeasured > 0) {
    out.notes.push_back(fmt::format(
        "A static complexity is only compared with an error ratio, and {} of them have none.",
        readable_count(unmeasured)));
  }
  if (names.empty()) return;

  findings::Table table{"validation",
                        "Complexity against measured errors, each over its largest",
                        {{"component", "Component"},
                         {"error_ratio", "Errors per fault"},
                         {"dynamic_complexity", "Dynamic complexity"},
                         {"static_complexity", "Static complexity"}}};
  table.shown = findings::Shown::in_details;
  const double largest_ratio = largest_of(ratios);
  const double largest_dynamic = largest_of(dynamic);
  const double largest_fixed = largest_of(fixed);
  for (std::size_t i = 0; i < names.size(); ++i) {
    table.rows.push_back({names[i], over_largest(ratios[i], largest_ratio),
                          over_largest(dynamic[i], largest_dynamic),
                          over_largest(fixed[i], largest_fixed)});
  }
  if (plots) {
    out.plots.push_back(
        plot_columns(table, {"error_ratio", "dynamic_complexity", "static_complexity"},
                     {"Over the largest"}, "Complexity against measured errors", ""));
  }
  out.tables.push_back(std::move(table));
}

}  // namespace upsetmc::criticality
