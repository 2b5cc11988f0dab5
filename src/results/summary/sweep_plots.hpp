#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "models/interface/target.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::summary {

/// Whether the values call for a logarithmic axis.
bool spans_decades(const std::vector<double>& values);
findings::Axis axis_of(const model::TimedMeasure& timed, const std::string& mission_text);

/// MTTF and unreliability against each swept key, with a series for each value of the others.
std::vector<findings::Plot> sweep_plots(std::span<const model::PlannedCase> planned,
                                        const std::vector<findings::CaseSummary>& cases);

}  // namespace upsetmc::summary
