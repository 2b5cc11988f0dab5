#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/error.hpp"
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
  Wire own_wire = 0;  ///< The one written at its output, which lies in the cell's own module.
};

struct Port {
  Wire wire = 0;
  std::uint32_t line = 0;
  bool of_macro = false;  ///< A pin of an instance that was cut out.
};

struct Constant {
  Wire wire = 0;
  std::uint32_t line = 0;
  bool value = false;
};

/// An instance of a module. The wires in it, and in the instances below it, are consecutive.
struct Scope {
  std::string path;
  Wire first_wire = 0;
  Wire end_wire = 0;

  bool holds(Wire wire) const { return wire >= first_wire && wire < end_wire; }
};

/// The indices of a bus's leftmost and rightmost bits.
using BusRanges = std::map<std::string, std::pair<std::int64_t, std::int64_t>, std::less<>>;

/// The files of a netlist, whose lines are numbered through from one file to the next.
struct SourceFiles {
  struct File {
    std::string name;
    std::uint32_t lines_before = 0;
  };
  std::vector<File> files;
  bool synthesised = false;  ///< Its lines are then in no file that the user has.

  SourceFiles() = default;
  explicit SourceFiles(const std::string& name) : files{{name}} {}

  /// Line 0 stands for the netlist as a whole.
  Origin origin(std::uint32_t line = 0) const;
};

/// Cells and their connections, as a file gives them.
struct Draft {
  SourceFiles source;
  std::string top;
  std::vector<CellType> types;
  std::vector<std::string> names;
  std::vector<Cell> cells;
  std::vector<Wire> pins;
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  std::vector<Port> clocks;  ///< Declared as such; they may be among the inputs too.
  std::vector<Constant> constants;
  std::vector<std::pair<Wire, Wire>> joins;

  /// Ports and macro pins whose direction follows from whether anything else drives them.
  std::vector<Port> undirected;
  std::vector<Constant> supplies;  ///< The wires on supply pins.
  bool implicit_ports = false;  ///< What is not driven is an input, and what is not read an output.
  std::vector<Scope> scopes;    ///< In the order of their first wires, without the top.
  BusRanges port_ranges;
  std::uint64_t passed_over_cells = 0;
  std::uint64_t supply_pins = 0;
  std::vector<std::pair<Origin, std::string>> warnings;

  const CellType& type_of(const Cell& cell) const { return types[cell.type]; }
  std::span<const Wire> inputs_of(const Cell& cell) const {
    return {pins.data() + cell.first_pin, type_of(cell).inputs};
  }
  std::span<const Wire> outputs_of(const Cell& cell) const {
    return {pins.data() + cell.first_pin + type_of(cell).inputs, type_of(cell).outputs.size()};
  }
};

struct Clock {
  std::string name;
  Wire net = 0;
  std::optional<std::size_t> column;  ///< Its place among the inputs as the file lists them.
};

struct Clocking {
  /// A net that repeats a clock input through buffers and inverters that were left out.
  struct Copy {
    Wire net = 0;
    std::uint32_t clock = 0;
    bool inverted = false;
  };

  std::vector<Clock> clocks;  ///< None where the clock is implied.
  std::vector<Copy> copies;   ///< With the inputs themselves.
  std::size_t buffers = 0;
  /// Whether nothing but one edge of one clock matters, so that a cycle is a single step.
  bool plain = true;
  bool falling_edge = false;  ///< Of a plain clock.

  // Only where the clocking is not plain.
  std::vector<bool> follows_clock;  ///< By net: whether a clock reaches it through gates.
  std::vector<bool> in_tree;        ///< By cell: whether it passes a clock on to a clock pin.
};

struct Elaboration {
  bool infer_clocks = true;  ///< Or else only the declared ones are clocks.
  bool keep_clock_buffers = false;
  bool ties_are_constants = true;
  /// A cell goes by the names in its own module, and not by every name of the net that it drives.
  bool own_names = true;
  /// Or else a clock counts as plain even where a reset may pulse just after its edge.
  bool reset_pulses = true;
};

/// A checked circuit. Its pins hold nets, while its ports keep their own wires. The clocks are not
/// among the inputs.
struct Netlist : Draft {
  static constexpr std::uint32_t no_cell = ~std::uint32_t{0};

  bool own_names = true;
  std::vector<Wire> net_of;
  /// The cells, each after those that its outputs follow at once.
  std::vector<std::uint32_t> order;
  Clocking clocking;
  std::size_t flip_flops = 0;  ///< With the latches.
  std::size_t latches = 0;
  std::size_t tie_cells = 0;  ///< That became constants.

  /// A register's own name, or else the instance name, or else the net that the cell drives.
  const std::string& name_of(const Cell& cell) const;
  std::vector<std::string> names_of(const std::vector<Port>& ports) const;
  std::vector<Wire> nets_of(const std::vector<Port>& ports) const;
  /// By net, the cell that drives it, or no_cell.
  std::vector<std::uint32_t> driving_cells() const;
};

/// Whether a synthesis tool invented the name: "$abc$12", "_123_", "U123", "n123" or "net123".
bool is_made_up(std::string_view name);

/// Refuses undriven nets, multiple drivers and combinational loops.
Netlist elaborate(Draft draft, const Elaboration& options = {});

}  // namespace upsetmc::circuit
