#include "models/code/results/outcome_plot.hpp"

#include <fmt/format.h>

#include "base/spread_indices.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::code {

void plot_outcomes_by_case(const std::string& due_field, const std::string& sdc_field,
                           const std::string& axis_label, findings::Summary& summary) {
  constexpr std::size_t most_cases = 24;
  if (summary.cases.size() < 2) return;
  constexpr auto points = findings::Series::Mark::points;
  findings::Plot plot{"Detected and silent failures",
                      "Zeros are left out.",
                      {"Case"},
                      {.label = axis_label, .logarithmic = true},
                      {{"detected (DUE)", points, 0}, {"silent (SDC)", points, 1}}};
  if (summary.cases.size() > most_cases) {
    plot.caption += fmt::format(" Shown: {} of the {} cases.", most_cases, summary.cases.size());
  }
  bool simulated = false;
  for (const std::size_t index : spread(summary.cases.size(), most_cases)) {
    for (findings::Series& series : plot.series) {
      const findings::Known value =
          known(summary.cases[index].fields, series.colour == 0 ? due_field : sdc_field);
      const double best = value.best().value_or(0);
      if (best == 0) continue;
      simulated |= !value.exact;
      series.x.push_back(static_cast<double>(plot.x.categories.size()));
      series.y.push_back(best);
      series.low.push_back(value.exact ? best : value.low.value_or(best));
      series.high.push_back(value.exact ? best : value.high.value_or(best));
    }
    plot.x.categories.push_back(summary.cases[index].name);
  }
  plot.caption.insert(
      0, simulated ? "Simulated values have confidence intervals. " : "Exact values. ");
  std::erase_if(plot.series, [](const findings::Series& series) { return series.x.empty(); });
  if (!plot.series.empty()) summary.plots.insert(summary.plots.begin(), std::move(plot));
}

}  // namespace upsetmc::code
