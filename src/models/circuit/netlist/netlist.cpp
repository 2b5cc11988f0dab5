#include "models/circuit/netlist/netlist.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/netlist/clock.hpp"
#include "models/circuit/netlist/ports.hpp"

namespace upsetmc::circuit {
namespace {

/// Yosys starts the names that it makes up with a dollar sign.
bool has_dollar(std::string_view name) { return name.find('$') != std::string_view::npos; }

std::vector<Wire> join_wires(const Draft& draft) {
  std::vector<bool> is_input(draft.names.size());
  for (const Port& port : draft.inputs) is_input[port.wire] = true;
  const auto rank = [&](Wire wire) {
    return std::tuple(!is_input[wire], has_dollar(draft.names[wire]), wire);
  };
  std::vector<Wire> parent(draft.names.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Wire wire) {
    while (parent[wire] != wire) wire = parent[wire] = parent[parent[wire]];
    return wire;
  };
  for (const auto& [from, to] : draft.joins) {
    Wire a = root(from);
    Wire b = root(to);
    if (rank(b) < rank(a)) std::swap(a, b);
    parent[b] = a;
  }
  for (Wire wire = 0; wire < parent.size(); ++wire) parent[wire] = root(wire);
  return parent;
}

struct Driver {
  std::uint32_t line = 0;  ///< 0 for an undriven net.
  std::uint32_t cell = Netlist::no_cell;
};

std::vector<Driver> find_drivers(const Netlist& netlist) {
  std::vector<Driver> drivers(netlist.names.size());
  const auto drive = [&](Wire wire, Driver driver) {
    Driver& known = drivers[netlist.net_of[wire]];
    if (known.line != 0) {
      const std::size_t other = netlist.source.origin(std::min(known.line, driver.line)).line;
      throw InputError(netlist.source.origin(std::max(known.line, driver.line)),
                       fmt::format("net {} has multiple drivers{}", in_quotes(netlist.names[wire]),
                                   other == 0 ? "" : fmt::format(", here and on line {}", other)),
                       "give each net one input, constant or cell that drives it");
    }
    known = driver;
  };
  for (const Port& port : netlist.inputs) drive(port.wire, {port.line});
  for (const Port& port : netlist.clocks) {
    if (drivers[netlist.net_of[port.wire]].line == 0) drive(port.wire, {port.line});
  }
  for (const Constant& constant : netlist.constants) drive(constant.wire, {constant.line});
  for (std::uint32_t index = 0; index < netlist.cells.size(); ++index) {
    const Cell& cell = netlist.cells[index];
    for (const Wire net : netlist.outputs_of(cell)) drive(net, {cell.line, index});
  }
  return drivers;
}

void refuse_undriven_nets(const Netlist& netlist, const std::vector<Driver>& drivers) {
  std::vector<bool> seen(netlist.names.size());
  std::vector<std::string> undriven;
  std::uint32_t first_line = 0;
  const auto read = [&](Wire wire, std::uint32_t line) {
    const Wire net = netlist.net_of[wire];
    if (drivers[net].line != 0 || seen[net]) return;
    seen[net] = true;
    if (undriven.empty()) first_line = line;
    undriven.push_back(in_quotes(netlist.names[wire]));
  };
  for (const Port& port : netlist.outputs) read(port.wire, port.line);
  for (const Cell& cell : netlist.cells) {
    for (const Wire net : netlist.inputs_of(cell)) read(net, cell.line);
  }
  if (undriven.empty()) return;
  throw InputError(netlist.source.origin(first_line),
                   undriven.size() == 1
                       ? fmt::format("net {} is undriven", undriven[0])
                       : fmt::format("{} nets are undriven: {}", undriven.size(), listed(undriven)),
                   "drive each net from an input, a constant or a cell");
}

/// Depth first, which keeps each value close to its readers, with a stack of its own.
class CellOrder {
 public:
  CellOrder(const Netlist& netlist, const std::vector<Driver>& drivers)
      : netlist_(netlist), drivers_(drivers), marks_(netlist.cells.size(), Mark::unseen) {
    for (const CellType& type : netlist.types) pins_that_pass_.push_back(type.passing_pins());
  }

  std::vector<std::uint32_t> find() {
    for (const Cell& cell : netlist_.cells) {
      if (!netlist_.type_of(cell).storage) continue;
      for (const Wire net : netlist_.inputs_of(cell)) visit(drivers_[net].cell);
    }
    for (const Port& port : netlist_.outputs) visit(drivers_[netlist_.net_of[port.wire]].cell);
    for (std::uint32_t cell = 0; cell < marks_.size(); ++cell) visit(cell);
    return std::move(order_);
  }

 private:
  enum class Mark : std::uint8_t { unseen, open, placed };
  struct Frame {
    std::uint32_t cell;
    std::uint32_t pins_done;
  };

  void open(std::uint32_t cell) {
    if (cell == Netlist::no_cell || marks_[cell] == Mark::placed) return;
    if (marks_[cell] == Mark::open) refuse_loop(cell);
    marks_[cell] = Mark::open;
    stack_.push_back({cell, 0});
  }

  void visit(std::uint32_t root) {
    open(root);
    while (!stack_.empty()) {
      Frame& frame = stack_.back();
      const Cell& cell = netlist_.cells[frame.cell];
      const std::vector<std::uint32_t>& pins = pins_that_pass_[cell.type];
      if (frame.pins_done < pins.size()) {
        open(drivers_[netlist_.inputs_of(cell)[pins[frame.pins_done++]]].cell);
        continue;
      }
      marks_[frame.cell] = Mark::placed;
      order_.push_back(frame.cell);
      stack_.pop_back();
    }
  }

  [[noreturn]] void refuse_loop(std::uint32_t first) const {
    std::vector<std::string> names;
    for (auto frame = stack_.rbegin();; ++frame) {
      names.push_back(in_quotes(netlist_.name_of(netlist_.cells[frame->cell])));
      if (frame->cell == first) break;
    }
    throw InputError(netlist_.source.origin(netlist_.cells[first].line),
                     "combinational loop through " + listed(names, "and", 10),
                     "break it with a flip-flop's data input");
  }

  const Netlist& netlist_;
  const std::vector<Driver>& drivers_;
  std::vector<std::vector<std::uint32_t>> pins_that_pass_;  ///< By type: those its outputs read.
  std::vector<Mark> marks_;
  std::vector<Frame> stack_;
  std::vector<std::uint32_t> order_;
};

void turn_ties_into_constants(Netlist& netlist) {
  netlist.tie_cells = std::erase_if(netlist.cells, [&](const Cell& cell) {
    const CellType& type = netlist.type_of(cell);
    if (type.inputs > 0 || type.storage) return false;
    for (std::size_t i = 0; i < type.outputs.size(); ++i) {
      netlist.constants.push_back(
          {netlist.outputs_of(cell)[i], cell.line, type.outputs[i].evaluate({})});
    }
    return true;
  });
}

/// Of several outputs, the first with a name that the designer gave.
void note_own_wires(Netlist& netlist) {
  for (Cell& cell : netlist.cells) {
    const std::span<const Wire> outputs = netlist.outputs_of(cell);
    const auto named = std::find_if(outputs.begin(), outputs.end() - 1,
                                    [&](Wire wire) { return !is_made_up(netlist.names[wire]); });
    cell.own_wire = *named;
  }
}

}  // namespace

bool is_made_up(std::string_view name) {
  if (has_dollar(name)) return true;
  name.remove_prefix(name.rfind('.') + 1);
  const std::size_t first = name.find_first_of("0123456789");
  if (first == std::string_view::npos) return false;
  const std::string_view before = name.substr(0, first);
  const std::string_view after =
      name.substr(std::min(name.find_first_not_of("0123456789", first), name.size()));
  if (before == "_") return after == "_";
  return after.empty() && (before == "U" || before == "n" || before == "net");
}

Origin SourceFiles::origin(std::uint32_t line) const {
  if (files.empty()) return {};
  if (line == 0 || synthesised) return {files[0].name};
  const auto file = std::find_if(files.rbegin(), files.rend(),
                                 [&](const File& one) { return one.lines_before < line; });
  return {file->name, line - file->lines_before};
}

const std::string& Netlist::name_of(const Cell& cell) const {
  const bool has_instance = cell.instance != Cell::unnamed && !has_dollar(names[cell.instance]);
  if (!own_names) return names[has_instance ? cell.instance : outputs_of(cell)[0]];
  const std::string& wire = names[cell.own_wire];
  if (!has_instance) return wire;
  const std::string& instance = names[cell.instance];
  return type_of(cell).storage && is_made_up(instance) && !is_made_up(wire) ? wire : instance;
}

std::vector<std::string> Netlist::names_of(const std::vector<Port>& ports) const {
  std::vector<std::string> found;
  found.reserve(ports.size());
  for (const Port& port : ports) found.push_back(names[port.wire]);
  return found;
}

std::vector<Wire> Netlist::nets_of(const std::vector<Port>& ports) const {
  std::vector<Wire> found;
  found.reserve(ports.size());
  for (const Port& port : ports) found.push_back(net_of[port.wire]);
  return found;
}

std::vector<std::uint32_t> Netlist::driving_cells() const {
  std::vector<std::uint32_t> drivers(names.size(), no_cell);
  for (std::uint32_t index = 0; index < cells.size(); ++index) {
    for (const Wire net : outputs_of(cells[index])) drivers[net] = index;
  }
  return drivers;
}

Netlist elaborate(Draft draft, const Elaboration& options) {
  Netlist netlist{std::move(draft)};
  netlist.own_names = options.own_names;
  if (options.ties_are_constants) turn_ties_into_constants(netlist);
  note_own_wires(netlist);
  netlist.net_of = join_wires(netlist);
  netlist.joins = {};
  for (Wire& pin : netlist.pins) pin = netlist.net_of[pin];
  settle_ports(netlist);
  const std::vector<Driver> drivers = find_drivers(netlist);
  refuse_undriven_nets(netlist, drivers);
  netlist.order = CellOrder(netlist, drivers).find();
  find_clocking(netlist, options);
  if (netlist.cells.empty()) {
    throw InputError(netlist.source.origin(), "the netlist has no cells",
                     "name a Verilog, BLIF or .bench file with at least one gate or flip-flop");
  }
  for (const Cell& cell : netlist.cells) {
    if (netlist.type_of(cell).storage) ++netlist.flip_flops;
    if (netlist.type_of(cell).is_latch()) ++netlist.latches;
  }
  return netlist;
}

}  // namespace upsetmc::circuit
