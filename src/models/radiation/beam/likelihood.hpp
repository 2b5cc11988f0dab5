#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "models/radiation/beam/simplex.hpp"
#include "models/radiation/cross_section.hpp"

namespace upsetmc::radiation {

/// One exposure in a beam, as if at normal incidence.
struct BeamRun {
  double x = 0;         ///< The LET or the energy.
  double exposure = 0;  ///< The fluence times the bits that were exposed.
  double upsets = 0;
};

/// The Poisson deviance of Weibull curves for some runs, of which one at least has upsets.
class Likelihood {
 public:
  /// Gives a curve its saturation, in place of the likeliest one that it comes with.
  using SaturationRule = std::function<double(const Weibull&)>;

  explicit Likelihood(std::vector<BeamRun> runs);

  /// The coordinates are the logarithms of the onset's distance below the first run with upsets,
  /// of the width and of the shape. Those past the bounds give the curve at the bound.
  Weibull curve(const Coordinates& at) const;
  /// The same with its likeliest saturation.
  Weibull scaled_curve(const Coordinates& at) const;
  /// It rises past the bounds, so that a search turns back. Infinite if `rule` gives no saturation.
  double deviance(const Coordinates& at, const SaturationRule& rule = {}) const;

  static constexpr Coordinates lowest{-25, -9.2, -1.386};  ///< Shapes from 0.25 to 10, and widths
  static constexpr Coordinates highest{0, 3, 2.303};       ///< from 1e-4 to 20 times the last run.

  double last_x() const { return last_x_; }

 private:
  std::vector<BeamRun> runs_;
  double first_x_with_upsets_ = HUGE_VAL;
  double last_x_ = 0;
  double upsets_ = 0;
};

}  // namespace upsetmc::radiation
