#include "models/circuit/read/formats/cell_binder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/netlist/patterns.hpp"
#include "models/circuit/read/formats/scanning.hpp"
#include "models/circuit/read/formats/yosys_cells.hpp"

namespace upsetmc::circuit {
namespace {

/// "ram" from "$paramod\ram\WIDTH=8", as Yosys names a module with parameters.
std::string_view without_parameters(std::string_view type) {
  if (!type.starts_with("$paramod")) return type;
  type.remove_prefix(type.find('\\') + 1);
  return type.substr(0, type.find('\\'));
}

}  // namespace

void CellBinder::refuse(const Instance& instance, const std::string& cause,
                        const std::string& fix) const {
  throw InputError(flat_.source.origin(instance.line), cause, fix);
}

void CellBinder::refuse_pin(const Instance& instance, std::string_view pin) const {
  refuse(instance, fmt::format("{} has no pin {}", in_quotes(instance.type), in_quotes(pin)),
         "connect only the inputs and outputs that it declares");
}

bool CellBinder::is_macro(std::string_view type) {
  bool found = false;
  for (std::size_t i = 0; i < binding_.macros.size(); ++i) {
    if (matches(binding_.macros[i], without_parameters(type))) found = macros_used_[i] = true;
  }
  return found;
}

void CellBinder::refuse_unused_macros() const {
  for (std::size_t i = 0; i < binding_.macros.size(); ++i) {
    if (macros_used_[i]) continue;
    throw InputError(flat_.source.origin(),
                     "no instance is of the macro " + in_quotes(binding_.macros[i]),
                     "give circuit.macros the names of modules or cells, not of their instances");
  }
}

const LibraryCell* CellBinder::find_cell(std::string_view type) {
  if (type.starts_with('$')) {
    const auto [known, added] = yosys_cells_.try_emplace(type);
    std::optional<LibraryCell>& cell = known->second;
    if (added) cell = yosys_cell(type);
    return cell ? &*cell : nullptr;
  }
  if (binding_.library == nullptr) return nullptr;
  const auto found = binding_.library->cells.find(type);
  return found == binding_.library->cells.end() ? nullptr : &found->second;
}

void CellBinder::refuse_unknown(const Instance& instance) const {
  const std::string unknown = "unknown cell " + in_quotes(without_parameters(instance.type));
  if (instance.type.starts_with("$_")) {
    refuse(instance, unknown, "use gates, latches, and flip-flops with at most a set and a reset");
  }
  std::vector<std::string> names;
  if (binding_.library != nullptr) {
    for (const auto& [name, cell] : binding_.library->cells) names.push_back(name);
  }
  if (const std::optional<std::string> close = nearest(instance.type, names)) {
    refuse(instance, unknown, "the nearest in the library is " + in_quotes(*close));
  }
  refuse(instance, unknown,
         fmt::format("define it as a {}, name its Liberty file in circuit.library or, if it is a "
                     "macro such as a RAM, cut it out with circuit.macros",
                     verilog_ || flat_.source.synthesised ? "module" : ".model"));
}

void CellBinder::refuse_unsupported(const Instance& instance, const LibraryCell& cell,
                                    const Module& parent) const {
  if (cell.file.empty()) {
    const std::string& net = parent.body.names[parent.connected[instance.connections.back().first]];
    refuse(instance, fmt::format("net {} has a three-state driver", in_quotes(net)),
           "bring its value and its enable out as two signals");
  }
  const std::string name = instance.name == Cell::unnamed
                               ? ""
                               : " " + in_quotes(parent.body.names[instance.name]) + " of type";
  refuse(instance,
         fmt::format("cell{} {} ({}:{}) {}", name, in_quotes(instance.type), printable(cell.file),
                     cell.line, cell.unsupported),
         "replace it with gates, latches and flip-flops, or cut it out with circuit.macros");
}

std::string_view CellBinder::pin_name(const Instance& instance, std::size_t index,
                                      const Module* outline, const LibraryCell* cell) {
  const std::string_view given = instance.connections[index].pin;
  if (!given.empty()) return given;
  if (outline != nullptr && index < outline->ports.size()) return outline->ports[index].name;
  if (outline != nullptr || cell == nullptr || index >= cell->declared_pins.size()) {
    refuse(instance, fmt::format("{} has no pin number {}", in_quotes(instance.type), index + 1),
           "connect its pins by name, as in .A(net)");
  }
  if (!std::exchange(warned_of_order_, true)) {
    flat_.warnings.emplace_back(
        flat_.source.origin(instance.line),
        fmt::format("pins without names are taken in the library's order, which for {} is {}",
                    in_quotes(instance.type), printable(listed(cell->declared_pins))));
  }
  return cell->declared_pins[index];
}

bool CellBinder::take_supply(const Instance& instance, const Connection& connection,
                             std::string_view pin, const LibraryCell* cell, Module& parent) const {
  std::optional<bool> level = supply_level(pin);
  if (cell != nullptr) {
    const auto listed_pin = cell->supply_pins.find(pin);
    if (listed_pin != cell->supply_pins.end()) level = listed_pin->second;
  }
  if (!level) return false;
  ++parent.body.supply_pins;
  // A supply that is an input of a BLIF model keeps its column in the stimulus.
  if (!verilog_ || connection.width != 1) return true;
  const Wire wire = parent.connected[connection.first];
  std::vector<Constant>& supplies = parent.body.supplies;
  const std::span<const Constant> recent =
      std::span(supplies).last(std::min<std::size_t>(supplies.size(), 8));
  if (std::none_of(recent.begin(), recent.end(), [&](const auto& s) { return s.wire == wire; })) {
    supplies.push_back({wire, instance.line, *level});
  }
  return true;
}

void CellBinder::cut_out(const Instance& instance, const Module* outline, Module& parent) {
  Draft& body = parent.body;
  const std::string prefix =
      (instance.name == Cell::unnamed ? std::string(instance.type) : body.names[instance.name]) +
      ".";
  for (std::size_t index = 0; index < instance.connections.size(); ++index) {
    const Connection& connection = instance.connections[index];
    const std::string_view pin = pin_name(instance, index, outline, nullptr);
    if (take_supply(instance, connection, pin, nullptr, parent)) continue;
    const ModulePort* port = nullptr;
    for (std::size_t i = 0; outline != nullptr && i < outline->ports.size(); ++i) {
      const ModulePort& one = outline->ports[i];
      if (one.name == pin && one.bits.size() == connection.width) port = &one;
    }
    for (std::size_t bit = 0; bit < connection.width; ++bit) {
      std::string name = port != nullptr ? outline->body.names[port->bits[bit]] : std::string(pin);
      if (port == nullptr && connection.width > 1) {
        name += fmt::format("[{}]", connection.width - 1 - bit);
      }
      const Wire wire = add_wire(prefix + name, body);
      body.joins.emplace_back(parent.wires_of(connection)[bit], wire);
      body.undirected.push_back({wire, instance.line, true});
    }
  }
}

void CellBinder::add_cell(const Instance& instance, const Module* outline, Module& parent) {
  Draft& body = parent.body;
  // ABC writes constants as gates that no library holds.
  if ((instance.type == "_const0_" || instance.type == "_const1_") &&
      instance.connections.size() == 1 && instance.connections[0].width == 1) {
    body.constants.push_back({parent.connected[instance.connections[0].first], instance.line,
                              instance.type == "_const1_"});
    return;
  }
  const LibraryCell* cell = find_cell(instance.type);
  if (cell != nullptr && !cell->unsupported.empty() &&
      !(cell->file.empty() && instance.connections.empty())) {
    refuse_unsupported(instance, *cell, parent);
  }
  std::vector<Wire> wires(cell != nullptr ? cell->pins.size() : 0, Cell::unnamed);
  for (std::size_t index = 0; index < instance.connections.size(); ++index) {
    const Connection& connection = instance.connections[index];
    if (connection.width == 0) continue;
    if (cell == nullptr && outline == nullptr && connection.pin.empty()) refuse_unknown(instance);
    const std::string_view pin = pin_name(instance, index, outline, cell);
    std::size_t place = 0;
    while (place < wires.size() && cell->pins[place] != pin) ++place;
    if (place == wires.size()) {
      if (take_supply(instance, connection, pin, cell, parent)) continue;
      if (cell == nullptr) refuse_unknown(instance);
      if (!cell->type.outputs.empty()) refuse_pin(instance, pin);
      continue;
    }
    if (connection.width > 1 && !connection.literal) {
      refuse(instance,
             fmt::format("pin {} of {} is given {} bits", in_quotes(pin), in_quotes(instance.type),
                         connection.width),
             "connect one bit");
    }
    wires[place] = parent.wires_of(connection).back();
  }
  if (cell == nullptr || cell->type.outputs.empty()) {
    ++body.passed_over_cells;  // A filler, tap or diode.
    return;
  }
  for (std::size_t pin = 0; pin < wires.size(); ++pin) {
    if (wires[pin] != Cell::unnamed) continue;
    if (pin < cell->type.inputs) {
      refuse(instance,
             fmt::format("input {} of {} is undriven", in_quotes(cell->pins[pin]),
                         in_quotes(instance.type)),
             "connect it to a net");
    }
    wires[pin] = add_wire(fmt::format("$line{}.{}", instance.line, cell->pins[pin]), body);
  }
  const auto [known, added] = types_.try_emplace(cell, flat_.types.size());
  if (added) flat_.types.push_back(cell->type);
  body.cells.push_back({known->second, static_cast<std::uint32_t>(body.pins.size()), instance.line,
                        instance.name, instance.starts_high});
  body.pins.insert(body.pins.end(), wires.begin(), wires.end());
}

}  // namespace upsetmc::circuit
