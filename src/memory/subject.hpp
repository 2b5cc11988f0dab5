#pragma once

#include "model/subject.hpp"

namespace upsetmc::memory {

/// `[memory]`: words under a code, struck by upsets and cleared by reads and sweeps.
model::Subject subject();

}  // namespace upsetmc::memory
