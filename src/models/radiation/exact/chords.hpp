#pragma once

#include <cmath>

namespace upsetmc::radiation {

/// The sensitive volume of a bit: a box with a square face.
struct Box {
  double side = 0;
  double depth = 0;

  double diagonal() const { return std::sqrt(2 * side * side + depth * depth); }
  /// The area that it shows, averaged over directions: a quarter of its surface.
  double mean_shadow() const { return side * side / 2 + side * depth; }
  /// The share of the lines through it, from all directions, whose chord is longer than `length`.
  double chords_above(double length) const;
};

}  // namespace upsetmc::radiation
