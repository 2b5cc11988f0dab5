#include <algorithm>
#include <cmath>

#include "models/rcpu/results/describe.hpp"

namespace upsetmc::rcpu {
namespace {

constexpr std::size_t most_points_plotted = 8;
/// A longer sweep gets coarser curves, so that the table stays small.
constexpr std::size_t most_points_in_detail = 100;

/// Equal steps along the axis. An endless one stops when the best structure has little left.
std::vector<double> axis_points(const Comparison& comparison, int steps) {
  double to = comparison.to;
  if (std::isinf(to)) {
    to = 0;
    for (const Structure structure : comparison.structures) {
      const double mttf = lifetime_curve(structure, comparison.rates.value_or(Parts()))->mttf();
      if (std::isfinite(mttf)) to = std::max(to, 3 * mttf);
    }
  }
  if (to <= comparison.from) return {};
  std::vector<double> points;
  for (int step = 0; step <= steps; ++step) {
    points.push_back(std::lerp(comparison.from, to, static_cast<double>(step) / steps));
  }
  return points;
}

findings::Plot curve_plot(const SweepPoint& point, const std::vector<double>& axis, bool failure) {
  const Comparison& comparison = *point.comparison;
  findings::Plot plot;
  plot.y = {failure ? "Unreliability" : "Reliability", findings::Axis::Unit::in_label, failure};
  plot.x = comparison.over_time() ? findings::Axis{"Time", findings::Axis::Unit::hours}
                                  : findings::Axis{"Probability that the main software works"};
  plot.title = plot.y.label + " of the structures" + (point.name.empty() ? "" : ": " + point.name);
  plot.caption = "From the closed forms.";
  for (const Structure structure : comparison.structures) {
    findings::Series line{name_of(structure), findings::Series::Mark::line,
                          static_cast<std::size_t>(structure), axis};
    for (const double at : axis) {
      const double value =
          (failure ? unreliability : reliability)(structure, comparison.hazards_at(at));
      line.y.push_back(failure && value == 0 ? NAN : value);
    }
    plot.series.push_back(std::move(line));
  }
  if (const auto requirement = comparison.requirement) {
    const double level = failure ? 1 - requirement->probability : requirement->probability;
    if (level > 0) {
      plot.series.push_back({"required",
                             findings::Series::Mark::dashed,
                             structure_count,
                             {axis.front(), axis.back()},
                             {level, level}});
    }
  }
  return plot;
}

}  // namespace

void describe_curves(std::span<const SweepPoint> points, findings::Summary& summary) {
  const bool over_time = points.front().comparison->over_time();
  findings::Table table{"reliability_curves",
                        "Reliability of the structures",
                        {{"point", "Point"},
                         {"structure", "Structure"},
                         {over_time ? "hours" : "software_probability", "At"},
                         {"reliability", "Reliability"},
                         {"unreliability", "Unreliability"}}};
  table.rows_shown = 0;
  for (const SweepPoint& point : points) {
    const Comparison& comparison = *point.comparison;
    const auto axis = axis_points(comparison, points.size() > most_points_in_detail ? 4 : 100);
    for (const Structure structure : comparison.structures) {
      for (const double at : axis) {
        const Parts hazards = comparison.hazards_at(at);
        table.rows.push_back({point.name, name_of(structure), at, reliability(structure, hazards),
                              unreliability(structure, hazards)});
      }
    }
    if (axis.empty() || points.size() > most_points_plotted) continue;
    summary.plots.push_back(curve_plot(point, axis, false));
    summary.plots.push_back(curve_plot(point, axis, true));
  }
  if (!table.rows.empty()) summary.tables.push_back(std::move(table));
}

}  // namespace upsetmc::rcpu
