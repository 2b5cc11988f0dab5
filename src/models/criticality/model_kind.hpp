#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::criticality {

/// `[criticality]`: ranks a design's components by the harm that a soft error in each can do.
model::ModelKind model_kind();

}  // namespace upsetmc::criticality
