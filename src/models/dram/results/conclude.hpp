#pragma once

#include <span>

#include "models/interface/model_kind.hpp"

namespace upsetmc::dram {

/// The answer, columns and notes that span a study's cases.
void conclude_study(std::span<const model::PlannedCase> cases, findings::Summary& summary);

}  // namespace upsetmc::dram
