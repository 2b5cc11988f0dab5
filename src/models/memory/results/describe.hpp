#pragma once

#include <span>

#include "models/interface/model_kind.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

void describe_design(const Design& design, const model::CaseOutcome& outcome,
                     findings::Findings& out);

/// Adds the columns that tell this study's cases apart, and a note on a code that they share.
void conclude_study(std::span<const model::PlannedCase> cases, findings::Summary& summary);

}  // namespace upsetmc::memory
