#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {

/// A `.subckt` or `.gate` line, which may name a model further down or a library cell.
struct BlifInstance {
  std::string_view type;
  std::uint32_t line = 0;
  Wire name = Cell::unnamed;
  std::vector<std::pair<std::string_view, Wire>> connections;
  bool starts_high = false;
};

struct BlifModel {
  std::string_view name;
  std::uint32_t line = 0;
  bool black_box = false;
  Draft body;  ///< Its cells' types are the file's.
  WireIndex wires;
  std::vector<BlifInstance> instances;
};

struct BlifFile {
  std::vector<CellType> types;
  std::vector<BlifModel> models;  ///< At least one. They point into the text.
};

BlifFile parse_blif_models(std::string_view text, const std::string& file);

}  // namespace upsetmc::circuit
