#pragma once

#include <optional>
#include <vector>

#include "models/radiation/beam/beam_fit.hpp"
#include "models/radiation/spectrum.hpp"

namespace upsetmc::radiation {

/// The profile likelihood of the upset rate: for each rate, the deviance of the best curve that
/// gives it. Unlike an error propagated from the parameters, it follows bounds and long valleys.
class RateProfile {
 public:
  /// `depth` is that of the box for ions, and nothing for protons. The fit's rate must be above 0.
  RateProfile(const BeamFit& fit, const Spectrum& spectrum, std::optional<double> depth);

  /// The rate, over the fitted one, at which the root of the rise in deviance is `signed_root`
  /// (negative for a lower rate). Past the end of the profile it is the rate at that end.
  double factor(double signed_root) const;
  /// False if every rate up to the end of the profile, a million times off, fits better than that.
  bool bounds(double signed_root) const;

  struct Point {
    double log_factor = 0;
    double root = 0;
  };

 private:
  std::vector<Point> lower_;  ///< Each from the fitted rate outwards.
  std::vector<Point> higher_;
};

}  // namespace upsetmc::radiation
