#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "results/findings/plot.hpp"

namespace upsetmc::report {

struct Extent {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  bool empty() const { return least > most; }
  void include(double value) {
    least = std::fmin(least, value);
    most = std::fmax(most, value);
  }
};

struct Tick {
  double at = 0;  ///< From 0 to 1 along the axis.
  std::string text;
  std::optional<int> exponent;  ///< Written raised, after the text.
};

/// Whether an axis has a place for the value.
bool fits(const findings::Axis& axis, double value);

/// Where values lie along an axis, and how the axis is marked.
class Scale {
 public:
  /// Covers `extent` and `margin` of its length more at each end that is not zero. A categorical
  /// axis covers its categories, and names at most `most_ticks` of them.
  Scale(const findings::Axis& axis, Extent extent, double margin, std::size_t most_ticks);

  /// From 0 to 1. A value beyond an end, or at or below zero on a log axis, is put at that end.
  double place(double value) const;
  const std::string& label() const { return label_; }
  const std::vector<Tick>& ticks() const { return ticks_; }
  const std::vector<double>& minor_ticks() const { return minor_ticks_; }

 private:
  long double transformed(long double value) const;
  /// Does nothing if the value lies off the axis.
  void add_tick(long double value, std::string text, std::optional<int> exponent = {});
  void mark_evenly(long double low, long double high, long double unit, std::size_t most);
  void mark_decades(long double unit, std::size_t most);
  void mark_octaves(std::size_t most);

  bool logarithmic_;
  // The difference of two doubles may overflow a double.
  long double start_ = 0;
  long double end_ = 1;
  std::string label_;
  std::vector<Tick> ticks_;
  std::vector<double> minor_ticks_;
};

}  // namespace upsetmc::report
