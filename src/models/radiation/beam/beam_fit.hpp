#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "models/radiation/beam/likelihood.hpp"

namespace upsetmc::radiation {

/// The likeliest Weibull curve for some beam runs, and how well they settle it.
struct BeamFit {
  /// At least three LETs or energies must have upsets.
  explicit BeamFit(std::vector<BeamRun> all_runs);

  /// The root of the rise in deviance that bounds a parameter with this probability, from one side.
  /// It is the normal quantile, or Student's times the scatter if the runs scatter too much.
  double critical_root(double probability) const;
  /// Whether the curve has come near its saturation by the last run.
  bool levels_off() const { return curve.share(likelihood.last_x()) >= 0.9; }

  std::vector<BeamRun> runs;
  Likelihood likelihood;
  Minimum best;
  /// The best curve at each of a range of onsets: where other good curves are to be found.
  std::vector<Minimum> ridge;
  Weibull curve;

  double deviance = 0;
  std::uint64_t degrees_of_freedom = 0;
  std::optional<double> p_value;  ///< Of the deviance, if counting were the only scatter.
  double scatter = 1;     ///< The runs' standard deviation over that of counting; 1 at least.
  bool saturates = true;  ///< It levels off, and twice its saturation does not fit.
  /// The lowest onset that the runs allow, if that is under half of the highest.
  std::optional<double> loose_onset;
};

}  // namespace upsetmc::radiation
