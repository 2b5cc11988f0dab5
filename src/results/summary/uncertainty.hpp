#pragma once

#include <span>

#include "models/interface/samples.hpp"
#include "results/findings/summary.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::summary {

/// Adds to a nominal case what its samples show. `values` has the measure of each sample, and is
/// empty where that was neither solved nor simulated. The plots go to the front of `plots`, if that
/// is given.
void fold_samples(const model::PlannedCase& nominal, const model::Sampling& sampling,
                  std::span<const findings::Known> values, findings::Findings& out,
                  std::vector<findings::Plot>* plots);

}  // namespace upsetmc::summary
