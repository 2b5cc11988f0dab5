#pragma once

#include <span>

#include "models/interface/model_kind.hpp"

namespace upsetmc::code {

/// The answer, the columns and the verdict of the check.
void conclude_words(std::span<const model::PlannedCase> cases, findings::Summary& summary);

}  // namespace upsetmc::code
