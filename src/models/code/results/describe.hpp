#pragma once

#include "models/code/design.hpp"
#include "models/interface/case.hpp"

namespace upsetmc::code {

/// The exact and the sampled shares, the check of one against the other, and the shares by weight.
void describe_word(const Design& design, const model::CaseOutcome& outcome,
                   findings::Findings& out);

}  // namespace upsetmc::code
