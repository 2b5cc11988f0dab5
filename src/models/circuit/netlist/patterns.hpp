#pragma once

#include <string_view>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// `*` stands for any text and `?` for one character. A bus's name matches its bits: "pc" matches
/// "pc[3]".
bool matches(std::string_view pattern, std::string_view name);

/// For each net, whether any of its names matches.
std::vector<bool> matching_nets(const Netlist& netlist, std::string_view pattern);

/// Whether the cell's own name, or a net that it drives, is among `nets`.
bool cell_matches(const Netlist& netlist, const Cell& cell, const std::vector<bool>& nets);

}  // namespace upsetmc::circuit
