#pragma once

#include <cstddef>
#include <vector>

#include "models/interface/case.hpp"
#include "results/findings/table.hpp"

namespace upsetmc::summary {

/// A case's unreliability at times that suit both linear and logarithmic axes. The simulated
/// members, or `exact`, are empty where there is none.
struct Curves {
  std::vector<double> hours;
  std::vector<double> simulated;
  std::vector<double> low;  ///< With `high`, the exact binomial interval at each time.
  std::vector<double> high;
  std::vector<double> exact;
};

/// About `points` times; none if the case has neither trials nor a curve.
Curves sample_curves(const model::CaseOutcome& outcome, std::size_t points);

/// For export as CSV.
findings::Table curves_table(const Curves& curves);

}  // namespace upsetmc::summary
