#pragma once

#include "models/fit/assessment.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::fit {

/// A sentence on the best implementation and the next.
std::string ranking_in_words(const Assessment& assessment);

/// The ranking, and the rates and ratios over the range of temperatures.
void describe_ranking(const Assessment& assessment, bool plots, findings::Findings& out);

/// Where each implementation with costlier logic overtakes each with cheaper.
void describe_crossovers(const Assessment& assessment, bool plots, findings::Findings& out);

}  // namespace upsetmc::fit
