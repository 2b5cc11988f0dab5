#pragma once

#include "models/interface/case.hpp"
#include "models/system/design.hpp"

namespace upsetmc::system {

class Solution;

/// The `components` table and its plots. `solution` may be null.
void describe_components(const Design& design, const model::CaseOutcome& outcome,
                         const Solution* solution, findings::Findings& out);

/// The `traces` table, if the tally has any.
void describe_traces(const Design& design, const kernels::Tally& tally, findings::Findings& out);

}  // namespace upsetmc::system
