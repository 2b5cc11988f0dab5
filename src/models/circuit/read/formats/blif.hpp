#pragma once

#include <string>
#include <string_view>

#include "models/circuit/netlist/netlist.hpp"
#include "models/circuit/read/formats/liberty.hpp"

namespace upsetmc::circuit {

inline constexpr std::size_t most_model_levels = 100;

/// Reads BLIF and flattens its first model. `library` may be null. A hierarchy that would flatten
/// to more than `cell_limit` cells is refused before it is expanded.
Draft parse_blif(std::string_view text, const std::string& file, const Library* library,
                 std::size_t cell_limit = most_cells);

}  // namespace upsetmc::circuit
