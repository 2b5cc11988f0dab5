#pragma once

#include "memory/design.hpp"
#include "model/curve.hpp"

namespace upsetmc::memory {

/// docs/methods/memory.md derives each form.
model::Exact exact_lifetime(const Memory& memory);

}  // namespace upsetmc::memory
