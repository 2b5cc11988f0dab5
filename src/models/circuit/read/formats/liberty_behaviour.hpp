#pragma once

#include "models/circuit/read/formats/liberty.hpp"
#include "models/circuit/read/formats/liberty_syntax.hpp"

namespace upsetmc::circuit {

/// Sets the cell's pins, functions and storage from its group. Throws UnsupportedCell.
void read_behaviour(const LibertyGroup& group, LibraryCell& cell);

}  // namespace upsetmc::circuit
