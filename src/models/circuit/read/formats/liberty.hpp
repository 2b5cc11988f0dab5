#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "models/circuit/netlist/cell_type.hpp"

namespace upsetmc::circuit {

struct LibraryCell {
  CellType type;
  std::vector<std::string> pins;  ///< The inputs and then the outputs.
  std::vector<std::string> supply_pins;
  std::size_t line = 0;
  /// Why it cannot be simulated, as in "is a latch". Only a netlist that uses it is refused.
  std::string unsupported;
};

struct Library {
  std::string file;
  std::map<std::string, LibraryCell, std::less<>> cells;
  double largest_area = 0;
  /// Brings the built-in areas to the library's unit, by its smallest two-input NAND or, failing
  /// that, its smallest cell.
  double transistor_area = 0;
};

/// Reads the functions, flip-flops and areas of a Liberty file. `file` is for messages.
Library parse_liberty(std::string_view text, const std::string& file);

}  // namespace upsetmc::circuit
