#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "findings/summary.hpp"
#include "model/subject.hpp"

namespace upsetmc::summary {

/// MTTF and unreliability against each swept key, with a series for each value of the others.
std::vector<findings::Plot> sweep_plots(std::span<const model::PlannedCase> planned,
                                        const std::vector<findings::CaseSummary>& cases);

}  // namespace upsetmc::summary
