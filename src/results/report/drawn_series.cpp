#include "results/report/drawn_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/spread_indices.hpp"
#include "base/text.hpp"

namespace upsetmc::report {
namespace {

constexpr std::size_t most_colours = 12;
constexpr std::size_t most_traces = 48;
constexpr std::size_t most_marks = 400;
constexpr double not_drawn = std::numeric_limits<double>::quiet_NaN();

struct Omissions {
  std::size_t infinite = 0;
  std::size_t not_positive = 0;
  bool thinned = false;
};

/// Series of one colour belong together, so they are kept or left out together.
std::vector<const findings::Series*> chosen_series(const findings::Plot& plot) {
  std::set<std::size_t> distinct;
  for (const findings::Series& series : plot.series) distinct.insert(series.colour);
  const std::vector<std::size_t> colours(distinct.begin(), distinct.end());
  std::set<std::size_t> kept;
  for (const std::size_t i : spread(colours.size(), most_colours)) kept.insert(colours[i]);

  std::vector<const findings::Series*> chosen;
  for (const findings::Series& series : plot.series) {
    if (kept.contains(series.colour) && chosen.size() < most_traces) chosen.push_back(&series);
  }
  return chosen;
}

std::vector<Sample> samples_of(const findings::Series& series, bool swapped, const DrawnPlot& axes,
                               Omissions& omitted) {
  const bool intervals = !series.low.empty() || !series.high.empty();
  std::vector<Sample> samples;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    Sample sample{series.x[i], series.y.at(i), intervals ? series.low.at(i) : not_drawn,
                  intervals ? series.high.at(i) : not_drawn};
    if (swapped) std::swap(sample.x, sample.y);
    if (std::isnan(sample.x)) continue;
    const bool placed = fits(axes.x, sample.x);
    if (sample.has_value() && !(placed && fits(axes.y, sample.y))) {
      ++(std::isinf(sample.x) || std::isinf(sample.y) ? omitted.infinite : omitted.not_positive);
      sample.y = not_drawn;
    }
    if (!sample.has_value() && !fits(axes.y, sample.low) && !fits(axes.y, sample.high)) {
      sample.low = not_drawn;
    }
    if (placed) samples.push_back(sample);
  }
  // A sweep may list its values in any order; a line through them runs from left to right.
  std::ranges::stable_sort(samples, {}, &Sample::x);
  return samples;
}

void thin_marks(DrawnSeries& trace, Omissions& omitted) {
  if (trace.has_line() || trace.samples.size() <= most_marks) return;
  std::vector<Sample> kept;
  for (const std::size_t i : spread(trace.samples.size(), most_marks)) {
    kept.push_back(trace.samples[i]);
  }
  trace.samples = std::move(kept);
  omitted.thinned = true;
}

void measure(DrawnPlot& traces) {
  Extent intervals;
  for (const DrawnSeries& trace : traces.all) {
    for (const Sample& sample : trace.samples) {
      if (sample.has_value() || sample.has_interval()) traces.x_extent.include(sample.x);
      if (sample.has_value()) traces.y_extent.include(sample.y);
      if (!sample.has_interval()) continue;
      for (const double end : {sample.low, sample.high}) {
        if (fits(traces.y, end)) (sample.has_value() ? intervals : traces.y_extent).include(end);
      }
      // An upper bound alone needs room below it to be seen.
      const double below = sample.high / 10;
      if (!sample.has_value() && !fits(traces.y, sample.low) && fits(traces.y, below)) {
        traces.y_extent.include(below);
      }
    }
  }
  Extent& y = traces.y_extent;
  if (!intervals.empty()) {
    // One interval that reaches almost to zero must not flatten a log plot.
    y.include(traces.y.logarithmic ? std::max(intervals.least, y.least / 100) : intervals.least);
    y.include(intervals.most);
  }
  if (!y.empty() && std::ranges::any_of(traces.all, &DrawnSeries::is_bars)) {
    const double base = traces.y.logarithmic ? y.least / 5 : 0;
    if (fits(traces.y, base)) y.include(base);
  }
}

std::string omissions_text(const Omissions& omitted) {
  std::string text;
  if (omitted.thinned) text += fmt::format("At most {} points of a series are drawn. ", most_marks);
  if (omitted.infinite > 0) {
    text += fmt::format("Infinite values are not drawn ({}). ", readable_count(omitted.infinite));
  }
  if (omitted.not_positive > 0) {
    text += fmt::format("Values of zero or less have no place on a log axis ({}). ",
                        readable_count(omitted.not_positive));
  }
  return text;
}

}  // namespace

DrawnPlot traces_of(const findings::Plot& plot) {
  const bool swapped = plot.x.categories.empty() && !plot.y.categories.empty();
  DrawnPlot traces{swapped ? plot.y : plot.x, swapped ? plot.x : plot.y};
  const std::vector<const findings::Series*> chosen = chosen_series(plot);
  if (chosen.size() < plot.series.size()) {
    traces.left_out = fmt::format("{} of the {} series are drawn. ", chosen.size(),
                                  readable_count(plot.series.size()));
  }

  // Small colour numbers are kept, so that a case looks the same in every plot.
  const bool renumbered = std::ranges::any_of(
      chosen, [](const findings::Series* series) { return series->colour >= most_colours; });
  std::map<std::size_t, std::size_t> numbers;
  Omissions omitted;
  for (const findings::Series* series : chosen) {
    const std::size_t number = numbers.try_emplace(series->colour, numbers.size()).first->second;
    DrawnSeries trace{series->name, series->mark, renumbered ? number : series->colour,
                      samples_of(*series, swapped, traces, omitted)};
    thin_marks(trace, omitted);
    if (std::ranges::any_of(trace.samples, [](const Sample& sample) {
          return sample.has_value() || sample.has_interval();
        })) {
      traces.all.push_back(std::move(trace));
    }
  }
  measure(traces);
  traces.left_out = std::string(trimmed(traces.left_out + omissions_text(omitted)));
  return traces;
}

}  // namespace upsetmc::report
