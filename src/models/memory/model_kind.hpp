#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::memory {

/// `[memory]`: words under a code, struck by upsets and cleared by reads and scrub passes.
model::ModelKind model_kind();

}  // namespace upsetmc::memory
