#pragma once

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// Finds the clocks of an ordered netlist, and takes them and their buffers out.
void find_clocking(Netlist& netlist, const Elaboration& options);

/// By cell, whether it lies on or before a loop through clock pins and latches.
std::vector<bool> leading_to_loops(const Netlist& netlist);

}  // namespace upsetmc::circuit
