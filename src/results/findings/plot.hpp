#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace upsetmc::findings {

struct Axis {
  /// `hours` and `bits` are shown in a unit that suits the range, which is added to the label.
  enum class Unit { in_label, hours, bits };

  std::string label;
  Unit unit = Unit::in_label;
  bool logarithmic = false;
  std::vector<std::string> categories;  ///< When given, coordinate i is the i-th of them.

  bool operator==(const Axis&) const = default;
};

struct Series {
  enum class Mark { line, dashed, points, line_and_points, bars };

  std::string name;  ///< In the legend.
  Mark mark = Mark::line;
  std::size_t colour = 0;  ///< Series that show the same thing two ways share a colour.
  std::vector<double> x;
  std::vector<double> y;
  /// Empty, or a band round a line and error bars on points.
  std::vector<double> low;
  std::vector<double> high;

  bool operator==(const Series&) const = default;
};

struct Plot {
  std::string title;
  std::string caption;
  Axis x;
  Axis y;
  std::vector<Series> series;

  bool operator==(const Plot&) const = default;
};

}  // namespace upsetmc::findings
