#include "results/summary/sweep_plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/spread_indices.hpp"
#include "base/text.hpp"
#include "results/findings/name.hpp"

namespace upsetmc::summary {
namespace {

using findings::Parameter;
using Mark = findings::Series::Mark;

constexpr std::size_t most_series = 8;
constexpr std::size_t most_points = 60;

/// The swept keys of each case, with a model's own label as one more.
using Grid = std::vector<std::vector<Parameter>>;

struct Measure {
  std::string field;
  findings::Axis axis;
  std::optional<double> target;
};

struct Line {
  std::string name;
  std::vector<std::pair<double, std::size_t>> points;  ///< The abscissa and the case.
};

/// Whether key `other` takes its value from key `along`, as keys that move together do.
bool follows(const Grid& grid, std::size_t other, std::size_t along) {
  std::map<std::string, std::string> partner;
  return std::ranges::all_of(grid, [&](const std::vector<Parameter>& point) {
    return partner.emplace(point[along].text, point[other].text).first->second == point[other].text;
  });
}

/// Fills in the axis too: numeric if every value is, and otherwise a list of categories.
std::vector<Line> lines_along(const Grid& grid, std::size_t along, findings::Axis& axis) {
  std::vector<std::size_t> others;
  for (std::size_t key = 0; key < grid.front().size(); ++key) {
    if (!follows(grid, key, along)) others.push_back(key);
  }
  const bool numeric =
      std::ranges::all_of(grid, [&](const auto& point) { return point[along].value.has_value(); });
  axis = grid.front()[along].axis;
  std::vector<Line> lines;
  std::map<std::string, std::size_t> line_named;
  std::map<std::string, std::size_t> category_named;
  std::vector<double> abscissas;
  for (std::size_t index = 0; index < grid.size(); ++index) {
    std::vector<Parameter> rest;
    rest.reserve(others.size());
    for (const std::size_t key : others) rest.push_back(grid[index][key]);
    const std::string name = findings::name_of(rest);
    const auto [line, new_line] = line_named.emplace(name, lines.size());
    if (new_line) lines.push_back({name, {}});
    const Parameter& parameter = grid[index][along];
    const auto [category, new_value] =
        category_named.emplace(parameter.text, category_named.size());
    if (new_value && !numeric) axis.categories.push_back(parameter.text);
    abscissas.push_back(numeric ? *parameter.value : static_cast<double>(category->second));
    lines[line->second].points.emplace_back(abscissas.back(), index);
  }
  if (category_named.size() < 2) return {};
  axis.logarithmic = numeric && spans_decades(abscissas);
  for (Line& line : lines) std::sort(line.points.begin(), line.points.end());
  return lines;
}

void add_line(findings::Plot& plot, const Line& line, std::size_t colour, const std::string& field,
              const std::vector<findings::CaseSummary>& cases) {
  findings::Series simulated{line.name.empty() ? "simulated" : line.name, Mark::points, colour};
  findings::Series exact{line.name.empty() ? "exact" : line.name + ", exact", Mark::dashed, colour};
  for (const std::size_t point : spread(line.points.size(), most_points)) {
    const auto& [x, index] = line.points[point];
    const findings::Record& fields = cases[index].fields;
    if (const auto y = fields.number(field + ".exact"); y && std::isfinite(*y)) {
      exact.x.push_back(x);
      exact.y.push_back(*y);
    }
    if (const auto y = fields.number(field + ".estimate"); y && std::isfinite(*y)) {
      simulated.x.push_back(x);
      simulated.y.push_back(*y);
      simulated.low.push_back(fields.number(field + ".low").value_or(*y));
      simulated.high.push_back(fields.number(field + ".high").value_or(*y));
    }
  }
  if (simulated.x.empty() && !line.name.empty()) exact.name = line.name;
  if (simulated.x.empty()) exact.mark = Mark::line_and_points;
  if (exact.x.empty()) simulated.mark = Mark::line_and_points;
  // A line would suggest an order that categories do not have.
  if (!plot.x.categories.empty()) {
    simulated.mark = Mark::points;
    if (simulated.x.empty()) exact.mark = Mark::points;
  }
  if (!exact.x.empty()) plot.series.push_back(std::move(exact));
  if (!simulated.x.empty()) plot.series.push_back(std::move(simulated));
}

findings::Plot plot_lines(const std::vector<Line>& lines, const findings::Axis& axis,
                          const Measure& measure, const std::vector<findings::CaseSummary>& cases) {
  findings::Plot plot;
  plot.x = axis;
  plot.y = measure.axis;
  std::size_t colour = 0;
  for (const std::size_t line : spread(lines.size(), most_series)) {
    add_line(plot, lines[line], colour++, measure.field, cases);
  }
  if (measure.target && !plot.series.empty()) {
    const auto& points = lines.front().points;
    plot.series.push_back({"target",
                           Mark::dashed,
                           colour,
                           {points.front().first, points.back().first},
                           {*measure.target, *measure.target}});
  }
  std::vector<double> ordinates;
  bool simulated = false;
  for (const findings::Series& series : plot.series) {
    std::ranges::copy_if(series.y, std::back_inserter(ordinates), [](double y) { return y > 0; });
    simulated |= !series.low.empty();
  }
  plot.y.logarithmic = spans_decades(ordinates);
  plot.caption =
      simulated ? "Points: simulated, with their confidence intervals." : "Exact values.";
  if (lines.size() > most_series) {
    plot.caption += fmt::format(" Shown: {} of the {} combinations of the other keys.", most_series,
                                readable_count(lines.size()));
  }
  if (lines.front().points.size() > most_points) {
    plot.caption += fmt::format(" Shown: {} of the {} values.", most_points,
                                readable_count(lines.front().points.size()));
  }
  return plot;
}

}  // namespace

bool spans_decades(const std::vector<double>& values) {
  if (values.empty()) return false;
  const auto [least, most] = std::ranges::minmax(values);
  return least > 0 && most > 20 * least;
}

findings::Axis axis_of(const model::TimedMeasure& timed, const std::string& mission_text) {
  const bool duration = timed.measure.style == findings::Style::duration;
  return {timed.heading(mission_text),
          duration ? findings::Axis::Unit::hours : findings::Axis::Unit::in_label};
}

std::vector<findings::Plot> sweep_plots(std::span<const model::PlannedCase> planned,
                                        const std::vector<findings::CaseSummary>& cases) {
  Grid grid;
  for (const model::PlannedCase& one : planned) {
    grid.emplace_back(one.parameters).push_back({"case", one.label, std::nullopt, {"Case"}});
  }
  std::vector<Measure> measures;
  for (const auto which : {model::LifetimeMeasure::mttf, model::LifetimeMeasure::unreliability}) {
    const model::TimedMeasure timed = model::lifetime_measure(which);
    measures.push_back({timed.measure.field, axis_of(timed, model::shared_mission(planned))});
  }
  if (const model::Target* target = model::shared_target(planned)) {
    if (!target->at_hours)
      std::erase_if(measures,
                    [&](const Measure& one) { return one.field == target->measure.field; });
    measures.insert(
        measures.begin(),
        {"target_value", axis_of(*target, model::shared_mission(planned)), target->bound});
  }
  std::vector<findings::Plot> plots;
  for (std::size_t along = 0; along < grid.front().size(); ++along) {
    findings::Axis axis;
    const std::vector<Line> lines = lines_along(grid, along, axis);
    if (lines.empty()) continue;
    for (const Measure& measure : measures) {
      findings::Plot plot = plot_lines(lines, axis, measure, cases);
      if (plot.series.empty()) continue;
      plot.title = fmt::format("{} by {}", measure.axis.label, grid.front()[along].key);
      plots.push_back(std::move(plot));
    }
  }
  return plots;
}

}  // namespace upsetmc::summary
