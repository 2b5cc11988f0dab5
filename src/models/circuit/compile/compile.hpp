#pragma once

#include "kernels/circuit/program.hpp"
#include "models/circuit/compile/logic.hpp"

namespace upsetmc::circuit {

/// Turns the graph into straight-line code. Most buffers and inverters cost no op, and a hit on
/// one still has exactly its own effect.
kernels::circuit::Program compile(Logic logic);

}  // namespace upsetmc::circuit
