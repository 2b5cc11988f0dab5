#pragma once

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// Once the wires are joined: makes supplies constants, and makes each port whose direction the
/// file left open an input or an output.
void settle_ports(Netlist& netlist);

}  // namespace upsetmc::circuit
