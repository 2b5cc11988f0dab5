#pragma once

#include "models/dram/read/read_decoded.hpp"

namespace upsetmc::dram {

/// The organisation and, after a run, the detected and silent failures with their causes.
void describe_decoded(const decoded::Design& design, const model::CaseOutcome& outcome,
                      findings::Findings& out);

}  // namespace upsetmc::dram
