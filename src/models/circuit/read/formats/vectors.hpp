#pragma once

#include <string>
#include <string_view>

#include "kernels/circuit/bit_matrix.hpp"
#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

struct Vectors {
  kernels::circuit::BitMatrix cycles;  ///< A column for each input.
  bool had_clock_column = false;
};

/// Reads one line of 0 and 1 for each cycle, in the order of the inputs or of a first line that
/// names them. A column for the clock is dropped.
Vectors parse_vectors(std::string_view text, const std::string& file, const Netlist& netlist);

}  // namespace upsetmc::circuit
