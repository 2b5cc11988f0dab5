#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "results/findings/plot.hpp"
#include "results/report/scale.hpp"

namespace upsetmc::report {

/// One point of a series. Whatever cannot be drawn is NaN.
struct Sample {
  double x = 0;
  double y = 0;
  double low = 0;
  double high = 0;

  bool has_value() const { return !std::isnan(y); }
  bool has_interval() const { return !std::isnan(low) && !std::isnan(high); }
};

/// A series made ready to draw.
struct DrawnSeries {
  std::string name;
  findings::Series::Mark mark = findings::Series::Mark::line;
  std::size_t colour = 0;
  std::vector<Sample> samples;  ///< By ascending x.

  bool is_bars() const { return mark == findings::Series::Mark::bars; }
  bool has_markers() const {
    return mark == findings::Series::Mark::points ||
           mark == findings::Series::Mark::line_and_points;
  }
  bool has_line() const { return !is_bars() && mark != findings::Series::Mark::points; }
};

/// What of a plot can be drawn and still be read. Categories, if any, are along x.
struct DrawnPlot {
  findings::Axis x;
  findings::Axis y;
  std::vector<DrawnSeries> all;
  Extent x_extent;
  Extent y_extent;
  std::string left_out;  ///< Sentences that say what is not drawn.
};

DrawnPlot traces_of(const findings::Plot& plot);

}  // namespace upsetmc::report
