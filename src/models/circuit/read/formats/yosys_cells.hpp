#pragma once

#include <optional>
#include <string_view>

#include "models/circuit/read/formats/liberty.hpp"

namespace upsetmc::circuit {

/// One of the flip-flops that Yosys writes where `.latch` cannot describe it, such as
/// `$_DFFE_PN0P_`, with its area in transistors. Nothing for any other name.
std::optional<LibraryCell> yosys_flip_flop(std::string_view name);

}  // namespace upsetmc::circuit
