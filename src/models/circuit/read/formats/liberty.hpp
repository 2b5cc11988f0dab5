#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "models/circuit/netlist/cell_type.hpp"

namespace upsetmc::circuit {

struct LibraryCell {
  CellType type;
  std::vector<std::string> pins;                         ///< The inputs and then the outputs.
  std::vector<std::string> declared_pins;                ///< The same, in the file's order.
  std::map<std::string, bool, std::less<>> supply_pins;  ///< With their levels.
  std::string file;
  std::size_t line = 0;
  /// Why it cannot be simulated, as in "has bus pins". Only a netlist that uses it is refused.
  std::string unsupported;
};

struct Library {
  std::map<std::string, LibraryCell, std::less<>> cells;
  double largest_area = 0;
  /// Brings the built-in areas to the library's unit, by its smallest two-input NAND or, failing
  /// that, its smallest cell.
  double transistor_area = 0;
};

/// Reads the functions, flip-flops, latches and areas of a Liberty file. `file` is for messages.
Library parse_liberty(std::string_view text, const std::string& file);

/// The level of a pin with one of the usual names for a supply, such as VDD and VGND.
std::optional<bool> supply_level(std::string_view pin);

}  // namespace upsetmc::circuit
