#pragma once

#include <string>
#include <string_view>

#include "models/circuit/read/formats/flatten.hpp"

namespace upsetmc::circuit {

Hierarchy parse_blif_models(std::string_view text, const std::string& file);

/// Reads BLIF and flattens it. If it was `synthesised` from the Verilog in `file`, messages name no
/// line, and the bits of a port are put in Verilog's order.
Draft parse_blif(std::string_view text, const std::string& file, const Binding& binding = {},
                 bool synthesised = false);

}  // namespace upsetmc::circuit
