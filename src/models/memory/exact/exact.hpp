#pragma once

#include "models/interface/curve.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

/// docs/methods/memory.md derives each form.
model::Exact exact_lifetime(const Memory& memory);

}  // namespace upsetmc::memory
