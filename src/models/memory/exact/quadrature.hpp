#pragma once

#include <array>

#include "results/stats/survival.hpp"

namespace upsetmc::memory {

/// What survival_area must know of a hazard.
struct Scales {
  double shortest_life = 0;   ///< Where to begin looking for the lifetime when there is no end.
  double fastest_change = 0;  ///< The rate of any transient at the start.
  double tolerance = 1e-12;   ///< Relative.
};

/// The integral of exp(-hazard) from 0 to `length`, which may be infinite. The hazard rises.
double survival_area(const stats::Function& hazard, double length, const Scales& scales);

/// Gregory's end correction: a smooth function's sum over whole numbers is its integral plus this
/// for each end. `inwards` are its values from that end on.
double sum_correction(std::array<double, 6> inwards);

}  // namespace upsetmc::memory
