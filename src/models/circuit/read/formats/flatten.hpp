#pragma once

#include <string>
#include <vector>

#include "models/circuit/read/formats/liberty.hpp"
#include "models/circuit/read/formats/modules.hpp"

namespace upsetmc::circuit {

inline constexpr std::size_t most_model_levels = 100;

/// What the instances of a netlist stand for.
struct Binding {
  const Library* library = nullptr;
  /// A hierarchy that would flatten to more cells is refused before it is expanded.
  std::size_t cell_limit = most_cells;
  /// By default, the first model of BLIF, or the one Verilog module that no other holds.
  std::string top;
  std::vector<std::string> macros;  ///< Patterns for the modules that are cut out.
};

Draft flatten(Hierarchy hierarchy, const Binding& binding);

}  // namespace upsetmc::circuit
