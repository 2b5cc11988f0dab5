#pragma once

#include "models/interface/case.hpp"

namespace upsetmc::dram {

/// Which modes of fault, and which combinations of them, caused the counted failures.
void describe_causes(const model::CaseOutcome& outcome, findings::Findings& out);

}  // namespace upsetmc::dram
