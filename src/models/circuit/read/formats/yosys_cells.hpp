#pragma once

#include <optional>
#include <string_view>

#include "models/circuit/read/formats/liberty.hpp"

namespace upsetmc::circuit {

/// One of Yosys's own gates, latches and flip-flops, such as `$_AND_` and `$_DFFE_PN0P_`, with its
/// area in transistors. Nothing for any other name.
std::optional<LibraryCell> yosys_cell(std::string_view name);

}  // namespace upsetmc::circuit
