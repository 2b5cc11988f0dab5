#pragma once

#include "models/interface/case.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

/// For a memory of several regions: their table, and a plot of where it fails.
void describe_regions(const Design& design, const model::CaseOutcome& outcome,
                      findings::Findings& out);

}  // namespace upsetmc::memory
