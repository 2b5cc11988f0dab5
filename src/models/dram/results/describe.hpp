#pragma once

#include <span>

#include "kernels/dram/fleet.hpp"
#include "models/interface/model_kind.hpp"

namespace upsetmc::dram {

/// The first-order estimate and, after a run, the outcomes, FIT and causes.
void describe_fleet(const kernels::dram::Fleet& fleet, const model::CaseOutcome& outcome,
                    findings::Findings& out);

/// The columns and notes that span a study's cases.
void conclude_study(std::span<const model::PlannedCase> cases, findings::Summary& summary);

}  // namespace upsetmc::dram
