#include "models/radiation/exact/chords.hpp"

#include <algorithm>
#include <numbers>

#include "results/stats/survival.hpp"

namespace upsetmc::radiation {

// For the direction (a, b, c), the lines with a chord above s have the area
// -d/ds [(X - sa)(X - sb)(Z - sc)] while the three factors are positive. Its integral over the
// azimuth is in closed form, and that over the polar angle is numerical.
double Box::chords_above(double length) const {
  using std::numbers::pi;
  if (length <= 0) return 1;
  const auto over_azimuth = [&](double polar) {
    const double sine = std::sin(polar);
    const double cosine = std::cos(polar);
    const double across = length * sine;
    // The azimuth runs from `first` to pi/2 - `first`.
    const double cos_first = std::min(1.0, side / across);
    const double first = std::acos(cos_first);
    const double of_cosine = cos_first - std::sqrt(1 - cos_first * cos_first);
    const double of_product = cos_first * cos_first - 0.5;
    const double through_sides =
        2 * (depth - length * cosine) * sine * (side * of_cosine - across * of_product);
    const double through_face =
        cosine * (side * side * (pi / 2 - 2 * first) - 2 * across * side * of_cosine +
                  across * across * of_product);
    return sine * (through_sides + through_face);
  };
  const double from = std::acos(std::min(1.0, depth / length));
  const double to = std::asin(std::min(1.0, std::numbers::sqrt2 * side / length));
  if (from >= to) return 0;
  const double kink = std::clamp(std::asin(std::min(1.0, side / length)), from, to);
  double area = kink > from ? stats::gauss(over_azimuth, from, kink) : 0;
  if (to > kink) {
    // Squaring the variable smooths the square root that sets in at the kink.
    area += stats::gauss(
        [&](double t) { return 2 * t * (to - kink) * over_azimuth(kink + (to - kink) * t * t); }, 0,
        1);
  }
  return std::clamp(area * 2 / pi / mean_shadow(), 0.0, 1.0);
}

}  // namespace upsetmc::radiation
