#pragma once

#include <string_view>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// `*` stands for any text and `?` for one character. A bus's name matches its bits: "pc" matches
/// "pc[3]".
bool matches(std::string_view pattern, std::string_view name);

/// What a pattern selects.
struct Selection {
  std::vector<bool> cells;
  std::vector<bool> nets;  ///< Those that the cells were selected for.
};

/// A cell matches by its instance name, by an instance that holds it, or by a net that it drives.
/// To a pattern with a `*`, a net's name inside an instance stands only for that instance's cells.
Selection select(const Netlist& netlist, std::string_view pattern);

}  // namespace upsetmc::circuit
