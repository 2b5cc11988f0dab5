#pragma once

#include <string>
#include <string_view>

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// Reads the ISCAS format: INPUT(a), OUTPUT(y) and y = NAND(a, b). `file` is for messages.
Draft parse_bench(std::string_view text, const std::string& file);

}  // namespace upsetmc::circuit
