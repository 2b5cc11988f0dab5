#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "models/interface/model_kind.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::summary {

/// MTTF and unreliability against each swept key, with a series for each value of the others.
std::vector<findings::Plot> sweep_plots(std::span<const model::PlannedCase> planned,
                                        const std::vector<findings::CaseSummary>& cases);

}  // namespace upsetmc::summary
