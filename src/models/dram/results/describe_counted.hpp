#pragma once

#include "kernels/dram/fleet.hpp"
#include "models/interface/case.hpp"

namespace upsetmc::dram {

/// The first-order estimate and, after a run, the outcomes, FIT and causes.
void describe_counted(const kernels::dram::Fleet& fleet, const model::CaseOutcome& outcome,
                      findings::Findings& out);

}  // namespace upsetmc::dram
