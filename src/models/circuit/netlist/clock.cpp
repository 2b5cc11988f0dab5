#include "models/circuit/netlist/clock.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace upsetmc::circuit {
namespace {

/// For each net, the net that it repeats through buffers and inverters, as a literal.
std::vector<Literal> buffer_sources(const Netlist& netlist) {
  std::vector<std::optional<bool>> inverts;
  inverts.reserve(netlist.types.size());
  for (const CellType& type : netlist.types) inverts.push_back(type.inverts());
  std::vector<Literal> sources(netlist.names.size());
  for (Wire net = 0; net < sources.size(); ++net) sources[net] = literal_of(net);
  for (const std::uint32_t index : netlist.order) {
    const Cell& cell = netlist.cells[index];
    if (const std::optional<bool> inverted = inverts[cell.type]) {
      sources[netlist.outputs_of(cell)[0]] =
          negated(sources[netlist.inputs_of(cell)[0]], *inverted);
    }
  }
  return sources;
}

/// A clock net, negated for its falling edge, and the line that first uses it.
struct ClockEdge {
  Literal edge;
  std::uint32_t line;
};

std::string edge_name(const Netlist& netlist, Literal edge) {
  return fmt::format("the {} edge of {}", is_negated(edge) ? "falling" : "rising",
                     in_quotes(netlist.names[index_of(edge)]));
}

std::optional<ClockEdge> common_edge(const Netlist& netlist, const std::vector<Literal>& sources) {
  std::vector<bool> external(netlist.names.size());
  for (const Port& port : netlist.inputs) external[netlist.net_of[port.wire]] = true;
  for (const Port& port : netlist.clocks) external[netlist.net_of[port.wire]] = true;

  std::optional<ClockEdge> first;
  for (const Cell& cell : netlist.cells) {
    const std::optional<Storage>& storage = netlist.type_of(cell).storage;
    if (!storage || !storage->clock) continue;
    const Literal edge =
        negated(sources[netlist.inputs_of(cell)[*storage->clock]], storage->falling_edge);
    if (!external[index_of(edge)]) {
      throw InputError(
          {netlist.file, cell.line},
          fmt::format("flip-flop {} is clocked by {}, which is not an input",
                      in_quotes(netlist.name_of(cell)), in_quotes(netlist.names[index_of(edge)])),
          "replace gated and divided clocks with enables on one clock");
    }
    if (!first) first = {edge, cell.line};
    if (edge == first->edge) continue;
    throw InputError({netlist.file, cell.line},
                     fmt::format("several clocks: flip-flop {} uses {}, but line {} uses {}",
                                 in_quotes(netlist.name_of(cell)), edge_name(netlist, edge),
                                 first->line, edge_name(netlist, first->edge)),
                     "study one clock domain, with one edge, at a time");
  }
  for (const Port& port : netlist.clocks) {
    const Wire net = netlist.net_of[port.wire];
    if (!first) first = {literal_of(net), port.line};
    if (index_of(first->edge) == net) continue;
    throw InputError({netlist.file, port.line},
                     fmt::format("several clocks: {} and {}", in_quotes(netlist.names[net]),
                                 in_quotes(netlist.names[index_of(first->edge)])),
                     "study one clock domain at a time");
  }
  return first;
}

/// `on_clock` says which nets carry the clock.
template <class OnClock>
void refuse_clock_as_data(const Netlist& netlist, const OnClock& on_clock) {
  const auto refuse = [&](const std::string& reader, Wire net, std::uint32_t line) {
    throw InputError(
        {netlist.file, line},
        fmt::format("{} reads the clock {} as data", reader, in_quotes(netlist.names[net])),
        "a cycle has no value for its clock, so connect it to clock pins only");
  };
  for (const Cell& cell : netlist.cells) {
    if (on_clock(netlist.outputs_of(cell)[0])) continue;
    const std::optional<Storage>& storage = netlist.type_of(cell).storage;
    const std::span<const Wire> inputs = netlist.inputs_of(cell);
    for (std::size_t pin = 0; pin < inputs.size(); ++pin) {
      if (!on_clock(inputs[pin]) || (storage && storage->clock == pin)) continue;
      refuse("cell " + in_quotes(netlist.name_of(cell)), inputs[pin], cell.line);
    }
  }
  for (const Port& port : netlist.outputs) {
    const Wire net = netlist.net_of[port.wire];
    if (on_clock(net)) refuse("output " + in_quotes(netlist.names[port.wire]), net, port.line);
  }
}

}  // namespace

void extract_clock(Netlist& netlist) {
  const std::vector<Literal> sources = buffer_sources(netlist);
  const std::optional<ClockEdge> edge = common_edge(netlist, sources);
  if (!edge) return;
  const Wire root = index_of(edge->edge);
  const auto on_clock = [&](Wire net) { return index_of(sources[net]) == root; };
  refuse_clock_as_data(netlist, on_clock);

  Clock clock{netlist.names[root], is_negated(edge->edge)};
  const auto port = std::find_if(netlist.inputs.begin(), netlist.inputs.end(),
                                 [&](const Port& p) { return netlist.net_of[p.wire] == root; });
  if (port != netlist.inputs.end()) {
    clock.column = port - netlist.inputs.begin();
    netlist.inputs.erase(port);
  }

  const auto in_tree = [&](const Cell& cell) { return on_clock(netlist.outputs_of(cell)[0]); };
  std::erase_if(netlist.order, [&](std::uint32_t cell) { return in_tree(netlist.cells[cell]); });
  std::vector<std::uint32_t> new_index;
  std::uint32_t kept = 0;
  for (const Cell& cell : netlist.cells) {
    new_index.push_back(kept);
    if (!in_tree(cell)) ++kept;
  }
  for (std::uint32_t& cell : netlist.order) cell = new_index[cell];
  clock.buffers = std::erase_if(netlist.cells, in_tree);
  netlist.clock = clock;
}

}  // namespace upsetmc::circuit
