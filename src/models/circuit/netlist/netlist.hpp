#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "models/circuit/netlist/cell_type.hpp"

namespace upsetmc::circuit {

/// An index into the names. Wires that are joined form a net, known by its most telling wire.
using Wire = std::uint32_t;

inline constexpr std::size_t most_cells = 10'000'000;

struct Cell {
  static constexpr Wire unnamed = ~Wire{0};

  std::uint32_t type = 0;
  std::uint32_t first_pin = 0;  ///< Its inputs and then its outputs.
  std::uint32_t line = 0;
  Wire instance = unnamed;  ///< Its own name, kept as a wire that leads nowhere.
  bool starts_high = false;
};

struct Port {
  Wire wire = 0;
  std::uint32_t line = 0;
};

struct Constant {
  Wire wire = 0;
  std::uint32_t line = 0;
  bool value = false;
};

/// Cells and their connections, as a file gives them.
struct Draft {
  std::string file;
  std::vector<CellType> types;
  std::vector<std::string> names;
  std::vector<Cell> cells;
  std::vector<Wire> pins;
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  std::vector<Port> clocks;  ///< Declared as such; they may be among the inputs too.
  std::vector<Constant> constants;
  std::vector<std::pair<Wire, Wire>> joins;

  const CellType& type_of(const Cell& cell) const { return types[cell.type]; }
  std::span<const Wire> inputs_of(const Cell& cell) const {
    return {pins.data() + cell.first_pin, type_of(cell).inputs};
  }
  std::span<const Wire> outputs_of(const Cell& cell) const {
    return {pins.data() + cell.first_pin + type_of(cell).inputs, type_of(cell).outputs.size()};
  }
  /// Its instance name, or else the net that it drives.
  const std::string& name_of(const Cell& cell) const;
};

struct Clock {
  std::string name;
  bool falling_edge = false;
  std::optional<std::size_t> column;  ///< Its place among the inputs as the file lists them.
  std::size_t buffers = 0;            ///< The cells of its tree.
};

/// A checked synchronous circuit. Its pins hold nets, while its ports keep their own wires. The
/// clock is not among the inputs, nor its buffers among the cells.
struct Netlist : Draft {
  std::vector<Wire> net_of;
  /// The cells, each after those that its outputs depend on within a cycle.
  std::vector<std::uint32_t> order;
  std::optional<Clock> clock;  ///< None where it is implied.
  std::size_t flip_flops = 0;

  std::vector<std::string> names_of(const std::vector<Port>& ports) const;
};

/// Refuses undriven nets, multiple drivers, combinational loops and all but a single plain clock.
Netlist elaborate(Draft draft);

}  // namespace upsetmc::circuit
