#pragma once

#include <string>

#include "results/report/drawn_series.hpp"
#include "results/report/scale.hpp"

namespace upsetmc::report {

struct Pixel {
  double x = 0;
  double y = 0;
};

/// The rectangle that holds a plot's data.
struct Frame {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;
  bool sideways = false;  ///< x runs down the page and y across it.

  /// The pixel at two fractions of the x and y axes.
  Pixel at(double along, double up) const {
    return sideways ? Pixel{left + up * width, top + along * height}
                    : Pixel{left + along * width, top + (1 - up) * height};
  }
  double x_length() const { return sideways ? height : width; }
};

/// SVG for the bands, bars, lines and points of every trace.
std::string marks_svg(const DrawnPlot& traces, const Scale& x, const Scale& y, const Frame& frame);

inline constexpr double swatch_width = 28;
/// SVG for a sample of the trace's marks, whose left edge has its middle at `at`.
std::string swatch_svg(const DrawnPlot& traces, const DrawnSeries& trace, Pixel at);
/// The same for dashed lines of every colour.
std::string dashes_swatch_svg(Pixel at);

}  // namespace upsetmc::report
