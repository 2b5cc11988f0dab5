#include "models/memory/exact/quadrature.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::memory {

double survival_area(const stats::Function& hazard, double length, const Scales& scales) {
  const double at_start = hazard(0);
  const double start = std::exp(-at_start);
  if (start == 0 || length == 0) return 0;
  const auto rise = [&](double hours) { return hazard(hours) - at_start; };

  double span = length;
  if (std::isinf(length)) {
    span = scales.shortest_life;
    while (rise(span) < 1 && span < 1e300) span *= 4;
  } else if (const double total = rise(length); total < scales.tolerance) {
    return start * length * (1 - total / 2);
  }
  while (rise(span) > 4) span /= 4;
  const double tolerance = scales.tolerance * span;
  // A transient may be too brief for any node to see, so the first panel shrinks to fit it.
  double to = span;
  while (to * scales.fastest_change > 16 && rise(to) * to > tolerance) to /= 4;

  stats::AdaptiveIntegral area([&](double hours) { return std::exp(-rise(hours)); });
  for (double from = 0; from < length && rise(from) < 45;) {
    area.add(from, to);
    from = to;
    to = std::min(4 * to, length);
  }
  area.refine(scales.tolerance, 256);
  return start * area.value();
}

double sum_correction(std::array<double, 6> inwards) {
  constexpr std::array<double, 6> weights{1.0 / 2,     -1.0 / 12, 1.0 / 24,
                                          -19.0 / 720, 3.0 / 160, -863.0 / 60480};
  double correction = 0;
  for (std::size_t order = 0; order < weights.size(); ++order) {
    correction += weights[order] * inwards[0];
    for (std::size_t i = 0; i + order + 1 < inwards.size(); ++i) {
      inwards[i] = inwards[i + 1] - inwards[i];
    }
  }
  return correction;
}

}  // namespace upsetmc::memory
