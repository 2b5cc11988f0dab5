#pragma once

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// Finds the one clock of an ordered netlist, and takes it and its buffers out.
void extract_clock(Netlist& netlist);

}  // namespace upsetmc::circuit
