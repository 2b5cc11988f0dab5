#include "models/circuit/netlist/clock.hpp"

#include <fmt/format.h>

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

/// Finds what drives the clock pins of flip-flops and the enables of latches.
class ClockFinder {
 public:
  ClockFinder(Netlist& netlist, const Elaboration& options)
      : netlist_(netlist),
        clocking_(netlist.clocking),
        options_(options),
        sources_(buffer_sources(netlist)),
        clock_of_(netlist.names.size(), no_clock) {
    for (const CellType& type : netlist.types) {
      passing_.push_back(type.passing_pins());
      triggers_.push_back(type.storage ? type.storage->trigger_pins()
                                       : std::vector<std::uint32_t>());
    }
  }

  void run() {
    for (const Wire net : netlist_.nets_of(netlist_.clocks)) add_clock(net);
    if (options_.infer_clocks) infer_clocks();
    take_out_inputs();
    std::erase_if(netlist_.outputs, [&](const Port& port) {
      return port.of_macro && on_clock(netlist_.net_of[port.wire]);
    });
    if (!options_.keep_clock_buffers) take_out_buffers();
    clocking_.plain = is_plain();
    if (clocking_.plain) return;
    clocking_.falling_edge = false;
    list_copies();
    mark_tree();
  }

 private:
  static constexpr std::uint32_t no_clock = ~std::uint32_t{0};

  bool on_clock(Wire net) const { return clock_of_[index_of(sources_[net])] != no_clock; }

  void add_clock(Wire net) {
    if (clock_of_[net] != no_clock) return;
    clock_of_[net] = static_cast<std::uint32_t>(clocking_.clocks.size());
    clocking_.clocks.push_back({netlist_.names[net], net});
  }

  /// "clk", "sys_clock", "clk_i" and "ck2", but not "clk_en".
  static bool sounds_like_clock(const std::string& name) {
    std::string word = ascii_lower(name);
    word.resize(word.find_last_not_of("0123456789[]_") + 1);
    for (const std::string_view suffix : {"_i", "_in"}) {
      if (word.ends_with(suffix)) word.resize(word.size() - suffix.size());
    }
    return word == "ck" || word.ends_with("clk") || word.ends_with("clock");
  }

  /// For each net, whether it reaches a trigger pin of one of the chosen cells through gates.
  template <class Chosen>
  std::vector<bool> reaching_triggers(const Chosen& chosen) const {
    std::vector<bool> reaches(netlist_.names.size());
    for (const Cell& cell : netlist_.cells) {
      if (!chosen(cell)) continue;
      for (const std::uint32_t pin : triggers_[cell.type]) {
        reaches[netlist_.inputs_of(cell)[pin]] = true;
      }
    }
    for (std::size_t place = netlist_.order.size(); place-- > 0;) {
      const Cell& cell = netlist_.cells[netlist_.order[place]];
      if (!drives_any(cell, reaches) || is_resettable(cell)) continue;
      for (const std::uint32_t pin : passing_[cell.type]) {
        reaches[netlist_.inputs_of(cell)[pin]] = true;
      }
    }
    return reaches;
  }

  bool drives_any(const Cell& cell, const std::vector<bool>& nets) const {
    const std::span<const Wire> outputs = netlist_.outputs_of(cell);
    return std::any_of(outputs.begin(), outputs.end(), [&](Wire net) { return nets[net]; });
  }
  bool is_resettable(const Cell& cell) const {
    const std::optional<Storage>& storage = netlist_.type_of(cell).storage;
    return storage && storage->asynchronous;
  }

  /// The inputs that drive a flip-flop's or a clock gate's clock pin through buffers alone.
  std::vector<bool> direct_clocks() const {
    std::vector<bool> direct(netlist_.names.size());
    for (const Cell& cell : netlist_.cells) {
      const std::vector<std::uint32_t>& passing = passing_[cell.type];
      for (const std::uint32_t pin : triggers_[cell.type]) {
        const bool gated = std::find(passing.begin(), passing.end(), pin) != passing.end();
        if (netlist_.type_of(cell).is_latch() && !gated) continue;
        direct[index_of(sources_[netlist_.inputs_of(cell)[pin]])] = true;
      }
    }
    return direct;
  }

  void infer_clocks() {
    const std::vector<bool> direct = direct_clocks();
    const std::vector<bool> any = reaching_triggers([](const Cell&) { return true; });
    for (const Port& port : netlist_.inputs) {
      const Wire net = netlist_.net_of[port.wire];
      if (port.of_macro) continue;
      if (direct[net] || (any[net] && sounds_like_clock(netlist_.names[port.wire]))) add_clock(net);
    }
    if (!clocking_.clocks.empty()) return;
    const std::vector<bool> gated =
        reaching_triggers([&](const Cell& cell) { return !netlist_.type_of(cell).is_latch(); });
    std::vector<Port> candidates = netlist_.inputs;
    std::erase_if(candidates, [&](const Port& port) { return !gated[netlist_.net_of[port.wire]]; });
    if (candidates.size() == 1) add_clock(netlist_.net_of[candidates[0].wire]);
    if (candidates.size() <= 1) return;
    throw InputError(netlist_.source.origin(candidates[0].line),
                     fmt::format("the clock could be {}",
                                 printable(listed(netlist_.names_of(candidates), "or", 10))),
                     "name the clock inputs in circuit.clocks");
  }

  void take_out_inputs() {
    for (std::size_t column = 0; column < netlist_.inputs.size(); ++column) {
      const std::uint32_t clock = clock_of_[netlist_.net_of[netlist_.inputs[column].wire]];
      if (clock != no_clock) clocking_.clocks[clock].column = column;
    }
    std::erase_if(netlist_.inputs,
                  [&](const Port& port) { return on_clock(netlist_.net_of[port.wire]); });
  }

  void take_out_buffers() {
    const auto is_buffer = [&](const Cell& cell) { return on_clock(netlist_.outputs_of(cell)[0]); };
    std::erase_if(netlist_.order,
                  [&](std::uint32_t cell) { return is_buffer(netlist_.cells[cell]); });
    std::vector<std::uint32_t> new_index;
    new_index.reserve(netlist_.cells.size());
    std::uint32_t kept = 0;
    for (const Cell& cell : netlist_.cells) {
      new_index.push_back(kept);
      if (!is_buffer(cell)) ++kept;
    }
    for (std::uint32_t& cell : netlist_.order) cell = new_index[cell];
    clocking_.buffers = std::erase_if(netlist_.cells, is_buffer);
  }

  /// Whether a set or reset follows both a stored bit and an input. It may then be active only from
  /// the clock's edge until the inputs change, which a plain cycle never looks at.
  bool reset_may_pulse() const {
    constexpr unsigned by_input = 1, by_state = 2;
    std::vector<unsigned> follows(netlist_.names.size());
    for (const Wire net : netlist_.nets_of(netlist_.inputs)) follows[net] = by_input;
    for (const Cell& cell : netlist_.cells) {
      if (!netlist_.type_of(cell).storage) continue;
      for (const Wire net : netlist_.outputs_of(cell)) follows[net] = by_state;
    }
    for (const std::uint32_t index : netlist_.order) {
      const Cell& cell = netlist_.cells[index];
      unsigned causes = 0;
      for (const std::uint32_t pin : passing_[cell.type]) {
        causes |= follows[netlist_.inputs_of(cell)[pin]];
      }
      if (is_resettable(cell) && causes == (by_input | by_state)) return true;
      for (const Wire net : netlist_.outputs_of(cell)) follows[net] |= causes;
    }
    return false;
  }

  /// Also notes the edge that a plain clock uses.
  bool is_plain() {
    if (clocking_.clocks.size() > 1) return false;
    std::optional<bool> falling;
    for (const Cell& cell : netlist_.cells) {
      if (netlist_.type_of(cell).is_latch()) return false;
      const std::optional<Storage>& storage = netlist_.type_of(cell).storage;
      const std::span<const Wire> inputs = netlist_.inputs_of(cell);
      for (std::size_t pin = 0; pin < inputs.size(); ++pin) {
        const bool clock_pin = storage && storage->clock == pin;
        if (on_clock(inputs[pin]) != clock_pin) return false;
        if (!clock_pin) continue;
        const bool edge = is_negated(sources_[inputs[pin]]) != storage->falling_edge;
        if (falling.value_or(edge) != edge) return false;
        falling = edge;
      }
    }
    if (options_.reset_pulses && reset_may_pulse()) return false;
    clocking_.falling_edge = falling.value_or(false);
    const std::vector<Wire> outputs = netlist_.nets_of(netlist_.outputs);
    return std::none_of(outputs.begin(), outputs.end(), [&](Wire net) { return on_clock(net); });
  }

  void list_copies() {
    for (Wire net = 0; net < sources_.size(); ++net) {
      const Literal source = sources_[net];
      if (!on_clock(net) || (options_.keep_clock_buffers && index_of(source) != net)) continue;
      clocking_.copies.push_back({net, clock_of_[index_of(source)], is_negated(source)});
    }
  }

  void mark_tree() {
    std::vector<bool>& follows = clocking_.follows_clock;
    follows.resize(netlist_.names.size());
    for (const Clocking::Copy& copy : clocking_.copies) follows[copy.net] = true;
    const std::vector<bool> reaches = reaching_triggers([](const Cell&) { return true; });
    clocking_.in_tree.resize(netlist_.cells.size());
    for (const std::uint32_t index : netlist_.order) {
      const Cell& cell = netlist_.cells[index];
      const std::vector<std::uint32_t>& pins = passing_[cell.type];
      const auto carries = [&](std::uint32_t pin) {
        return follows[netlist_.inputs_of(cell)[pin]];
      };
      if (std::none_of(pins.begin(), pins.end(), carries)) continue;
      for (const Wire net : netlist_.outputs_of(cell)) follows[net] = true;
      clocking_.in_tree[index] = drives_any(cell, reaches) && !is_resettable(cell);
    }
  }

  Netlist& netlist_;
  Clocking& clocking_;
  const Elaboration& options_;
  std::vector<Literal> sources_;
  std::vector<std::uint32_t> clock_of_;               ///< By net.
  std::vector<std::vector<std::uint32_t>> passing_;   ///< By type.
  std::vector<std::vector<std::uint32_t>> triggers_;  ///< By type.
};

}  // namespace

void find_clocking(Netlist& netlist, const Elaboration& options) {
  ClockFinder(netlist, options).run();
}

// The others are peeled off, starting from those that trigger nothing.
std::vector<bool> leading_to_loops(const Netlist& netlist) {
  std::vector<std::vector<std::uint32_t>> causes;
  for (const CellType& type : netlist.types) {
    std::vector<std::uint32_t>& pins = causes.emplace_back(type.passing_pins());
    if (!type.storage) continue;
    for (const std::uint32_t pin : type.storage->trigger_pins()) pins.push_back(pin);
    if (!type.is_latch()) continue;
    for (const std::uint32_t pin : type.storage->next.pins_read()) pins.push_back(pin);
  }
  const std::vector<std::uint32_t> drivers = netlist.driving_cells();
  const auto for_each_cause = [&](const Cell& cell, const auto& visit) {
    for (const std::uint32_t pin : causes[cell.type]) {
      const std::uint32_t driver = drivers[netlist.inputs_of(cell)[pin]];
      if (driver != Netlist::no_cell) visit(driver);
    }
  };
  std::vector<std::uint32_t> effects(netlist.cells.size()), peeled;
  for (const Cell& cell : netlist.cells)
    for_each_cause(cell, [&](auto cause) { ++effects[cause]; });
  for (std::uint32_t cell = 0; cell < effects.size(); ++cell) {
    if (effects[cell] == 0) peeled.push_back(cell);
  }
  while (!peeled.empty()) {
    const Cell& cell = netlist.cells[peeled.back()];
    peeled.pop_back();
    for_each_cause(cell, [&](std::uint32_t cause) {
      if (--effects[cause] == 0) peeled.push_back(cause);
    });
  }
  return {effects.begin(), effects.end()};
}

}  // namespace upsetmc::circuit
