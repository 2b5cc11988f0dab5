#include "results/summary/lifetime_plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace upsetmc::summary {
namespace {

using findings::Axis;
using findings::Plot;
using findings::Series;
using Mark = Series::Mark;

constexpr std::size_t cases_a_plot = 6;

std::vector<double> complement(std::vector<double> values) {
  for (double& value : values) value = 1 - value;
  return values;
}

std::string curve_caption(std::span<const PlottedCase> cases, double confidence) {
  const auto any_has = [&](std::vector<double> Curves::*values) {
    return std::ranges::any_of(cases,
                               [&](const auto& one) { return !(one.curves.*values).empty(); });
  };
  if (!any_has(&Curves::simulated)) return "Exact curves.";
  return fmt::format("Solid: simulated, with the {}% interval at each time as a band.{}",
                     readable_number(100 * confidence),
                     any_has(&Curves::exact) ? " Dashed: exact." : "");
}

Plot unreliability_plot(std::span<const PlottedCase> cases, double confidence) {
  Plot plot{"Unreliability",
            curve_caption(cases, confidence),
            {"Time", Axis::Unit::hours, true},
            {"Unreliability", Axis::Unit::in_label, true}};
  std::size_t colour = 0;
  for (const auto& [name, curves, residual] : cases) {
    const bool simulated = !curves.simulated.empty();
    if (!curves.exact.empty()) {
      plot.series.push_back({simulated ? name + ", exact" : name,
                             simulated ? Mark::dashed : Mark::line, colour, curves.hours,
                             curves.exact});
    }
    if (simulated) {
      plot.series.push_back(
          {name, Mark::line, colour, curves.hours, curves.simulated, curves.low, curves.high});
    }
    ++colour;
  }
  return plot;
}

Plot survival_plot(Plot plot) {
  double shortest = kernels::never;
  double longest = 0;
  for (Series& series : plot.series) {
    series.y = complement(series.y);
    series.low = complement(std::exchange(series.high, complement(series.low)));
    shortest = std::min(shortest, series.x.back());
    longest = std::max(longest, series.x.back());
  }
  plot.title = "Survival";
  plot.x.logarithmic = longest > 30 * shortest;
  plot.y = {"Reliability"};
  return plot;
}

Plot residual_plot(std::span<const PlottedCase> cases, double alpha) {
  Plot plot{
      "KS residual",
      fmt::format("Simulated less exact unreliability, divided by the case's critical "
                  "value. If the model is right, a case leaves the band with probability {}%.",
                  readable_number(100 * alpha)),
      {"Share of the expected failures"},
      {"Residual / critical value"}};
  for (std::size_t i = 0; i < cases.size(); ++i) {
    if (cases[i].residual.x.empty()) continue;
    Series& series = plot.series.emplace_back(cases[i].residual);
    series.name = cases[i].name;
    series.colour = i;
  }
  if (plot.series.empty()) return plot;
  plot.series.insert(
      plot.series.begin(),
      {"Critical band", Mark::dashed, cases_a_plot, {0, 1}, {0, 0}, {-1, -1}, {1, 1}});
  return plot;
}

}  // namespace

Series scaled_residual(const stats::KsComparison& ks, double alpha) {
  // Each of these stretches keeps its largest residual, so that the peak is D itself.
  constexpr double stretches = 200;
  const double total = ks.expected.back();
  if (total == 0) return {};
  const double critical = ks.null.critical_value(alpha);
  Series series{"", Mark::line, 0, {0}, {0}};
  double stretch = -1;
  for (std::size_t i = 0; i < ks.expected.size(); ++i) {
    const double x = ks.expected[i] / total;
    const double y = ks.residuals[i] / critical;
    if (std::floor(x * stretches) != stretch) {
      stretch = std::floor(x * stretches);
      series.x.push_back(x);
      series.y.push_back(y);
    } else if (std::abs(y) > std::abs(series.y.back())) {
      series.x.back() = x;
      series.y.back() = y;
    }
  }
  return series;
}

std::vector<Plot> lifetime_plots(std::span<const PlottedCase> cases, std::size_t case_count,
                                 double confidence, double alpha) {
  std::vector<Plot> plots;
  for (std::size_t first = 0; first < cases.size(); first += cases_a_plot) {
    const auto group = cases.subspan(first, std::min(cases_a_plot, cases.size() - first));
    const Plot unreliability = unreliability_plot(group, confidence);
    for (Plot plot : {survival_plot(unreliability), unreliability, residual_plot(group, alpha)}) {
      if (plot.series.empty()) continue;
      if (group.size() < case_count && cases.size() == case_count) {
        plot.title +=
            fmt::format(": cases {} to {} of {}", first + 1, first + group.size(), case_count);
      } else if (group.size() < case_count) {
        plot.title += fmt::format(": {} of {} cases", group.size(), readable_count(case_count));
      }
      plots.push_back(std::move(plot));
    }
  }
  return plots;
}

}  // namespace upsetmc::summary
