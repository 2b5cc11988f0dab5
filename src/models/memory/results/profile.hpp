#pragma once

#include "models/interface/case.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

/// For a memory with a rate profile: what its mean rate would have predicted, and the plots.
void describe_profile(const Design& design, const model::CaseOutcome& outcome,
                      findings::Findings& out);

}  // namespace upsetmc::memory
