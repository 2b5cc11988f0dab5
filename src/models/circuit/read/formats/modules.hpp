#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// What is on one pin of an instance.
struct Connection {
  std::string_view pin;     ///< Empty where the pins are given in order.
  std::uint32_t first = 0;  ///< In Module::connected, from the leftmost bit.
  std::uint32_t width = 1;
  bool literal = false;  ///< A number, which is cut or padded to fit.
};

/// Of a module or a library cell, which may be defined further down.
struct Instance {
  std::string_view type;
  std::uint32_t line = 0;
  Wire name = Cell::unnamed;
  std::vector<Connection> connections;
  bool starts_high = false;
};

struct ModulePort {
  std::string_view name;
  std::vector<Wire> bits;  ///< From the left.
};

/// A Verilog module or a BLIF model.
struct Module {
  std::string_view name;
  std::uint32_t line = 0;
  bool black_box = false;
  Draft body;  ///< Its cells' types are the hierarchy's.
  std::vector<ModulePort> ports;
  std::vector<Instance> instances;
  std::vector<Wire> connected;

  std::span<const Wire> wires_of(const Connection& connection) const {
    return {connected.data() + connection.first, connection.width};
  }
};

/// A netlist before it is flattened. It points into the text.
struct Hierarchy {
  SourceFiles source;
  bool verilog = false;
  std::vector<CellType> types;
  std::vector<Module> modules;  ///< At least one.
};

}  // namespace upsetmc::circuit
