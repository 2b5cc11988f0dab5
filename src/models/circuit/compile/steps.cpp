#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "base/text.hpp"
#include "models/circuit/compile/net_values.hpp"
#include "models/circuit/netlist/clock.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::size_t most_rounds = 256;
constexpr std::size_t most_stepped_nodes = 100'000'000;

/// A net on the clock pins of flip-flops.
struct ClockNet {
  Wire net = 0;
  std::optional<bool> inverted_copy;  ///< If it repeats a clock input.
  Literal before = 0;                 ///< In the last round.
  Literal now = 0;
  std::array<std::optional<Literal>, 2> edges;  ///< Rising and falling, once they are needed.
};

/// A flip-flop or a latch.
struct Keeper {
  std::uint32_t cell = 0;
  const Storage* storage = nullptr;
  std::size_t clock_net = 0;
  Literal enable = 0;
  bool rewrite = false;          ///< An open latch may have been hit.
  std::uint32_t updates = 0;     ///< In this step.
  std::size_t first_update = 0;  ///< The size of the graph before the first of them.
};

std::vector<ClockNet> clock_nets_of(const Netlist& netlist, std::vector<Keeper>& keepers) {
  std::vector<ClockNet> nets;
  std::unordered_map<Wire, std::size_t> known;
  for (std::uint32_t index = 0; index < netlist.cells.size(); ++index) {
    const std::optional<Storage>& storage = netlist.type_of(netlist.cells[index]).storage;
    if (!storage) continue;
    keepers.push_back({index, &*storage});
    if (!storage->clock) continue;
    const Wire net = netlist.inputs_of(netlist.cells[index])[*storage->clock];
    const auto [entry, added] = known.try_emplace(net, nets.size());
    if (added) nets.push_back({net});
    keepers.back().clock_net = entry->second;
  }
  for (const Clocking::Copy& copy : netlist.clocking.copies) {
    const auto entry = known.find(copy.net);
    if (entry != known.end()) nets[entry->second].inverted_copy = copy.inverted;
  }
  return nets;
}

/// Runs one cycle as an event-driven simulator would, but on nodes in place of values. The inputs
/// change, the clocks rise, and the clocks fall. Each of these steps goes on in rounds: the gates
/// settle, and then all flip-flops and latches that may be triggered store at once.
class SteppedCycle {
 public:
  explicit SteppedCycle(const Lowering& request)
      : request_(request),
        netlist_(request.netlist),
        clock_nets_(clock_nets_of(netlist_, keepers_)),
        logic_(request, 1 + static_cast<std::size_t>(std::count_if(
                                clock_nets_.begin(), clock_nets_.end(),
                                [](const ClockNet& clock) { return !clock.inverted_copy; }))),
        values_(netlist_, logic_),
        seen_controls_(netlist_.pins.size(), NetValues::unseen),
        seen_data_(seen_controls_) {
    for (const CellType& type : netlist_.types) {
      Pins& pins = pins_.emplace_back();
      if (!type.storage) continue;
      pins.data = type.storage->next.pins_read();
      if (type.storage->enable) pins.enable = type.storage->enable->pins_read();
      if (type.storage->asynchronous) pins.resets = type.storage->asynchronous->pins_read();
    }
  }

  Logic run() {
    settle(Step::inputs_change);
    observe(false);
    if (!request_.stuck_at) expose_open_latches();
    settle(Step::clocks_rise);
    if (request_.timing.inputs_change_while_high) settle(Step::inputs_change_again);
    observe(true);
    settle(Step::clocks_fall);

    std::size_t state = 0;
    logic_.extra_state(state++) = logic_.constant(true);
    for (const ClockNet& clock : clock_nets_) {
      if (!clock.inverted_copy) logic_.extra_state(state++) = clock.now;
    }
    for (const auto& [kind, value] : checks_) logic_.add(kind, {value});
    for (const auto& [cell, again] : restless_) logic_.add(Logic::Kind::check, {again});
    Logic logic = logic_.finish();
    for (const auto& [cell, again] : restless_) logic.restless.push_back(cell);
    return logic;
  }

 private:
  enum class Step { inputs_change, clocks_rise, inputs_change_again, clocks_fall };
  struct Pins {
    std::vector<std::uint32_t> data, enable, resets;
  };

  Literal low() const { return logic_.constant(false); }

  /// While the clocks are high, only what follows them is looked at again.
  void observe(bool clocks_high) {
    const auto add = [&](Logic::Kind kind, std::span<const Wire> nets) {
      for (const Wire net : nets) {
        if (clocks_high && !netlist_.clocking.follows_clock[net]) continue;
        checks_.emplace_back(kind, values_.value(net));
      }
    };
    add(Logic::Kind::check, request_.checked);
    add(Logic::Kind::check_alarm, request_.alarms);
  }

  /// A hit at the start of the cycle is overwritten in an open latch, which may be about to close.
  void expose_open_latches() {
    for (Keeper& keeper : keepers_) {
      if (!keeper.storage->enable || keeper.enable == low()) continue;
      for (std::size_t copy = 0; copy < request_.sites.copies_of(keeper.cell); ++copy) {
        const Literal hit = logic_.add(Logic::Kind::zero, {});
        logic_.expose(keeper.cell, copy, hit);
        const Literal flipped = logic_.both(hit, keeper.enable);
        logic_.stored(keeper.cell, copy) = logic_.differ(logic_.stored(keeper.cell, copy), flipped);
      }
      values_.mark_stale(keeper.cell);
      keeper.rewrite = true;
    }
  }

  void set_sources() {
    const bool high = step_ == Step::clocks_rise || step_ == Step::inputs_change_again;
    const std::size_t column =
        request_.timing.first_clock_column(netlist_) + (step_ == Step::clocks_fall ? 2
                                                        : high                     ? 1
                                                                                   : 0);
    for (const Clocking::Copy& copy : netlist_.clocking.copies) {
      const Literal level = request_.timing.clock_levels
                                ? literal_of(column + std::size_t{3} * copy.clock)
                                : logic_.constant(high);
      logic_.net(copy.net) = negated(level, copy.inverted);
    }
    const std::size_t inputs = netlist_.inputs.size();
    for (std::size_t i = 0; step_ == Step::inputs_change_again && i < inputs; ++i) {
      logic_.net(netlist_.net_of[netlist_.inputs[i].wire]) = literal_of(inputs + i);
    }
    values_.expose_clock_tree(high);
  }

  void settle(Step step) {
    step_ = step;
    set_sources();
    written_by_.clear();
    for (Keeper& keeper : keepers_) keeper.updates = 0;
    for (round_ = 0;; ++round_) {
      values_.begin_round();
      read_clock_nets();
      for (Keeper& keeper : keepers_) plan_update(keeper);
      if (writes_.empty()) return;
      if (round_ == most_rounds || logic_.nodes().size() > most_stepped_nodes) refuse_depth();
      for (const Write& write : writes_) {
        logic_.stored(write.cell, write.copy) = write.value;
        values_.mark_stale(write.cell);
      }
      writes_.clear();
    }
  }

  [[noreturn]] void refuse_depth() const {
    const Cell& cell = netlist_.cells[writes_[0].cell];
    throw InputError(netlist_.source.origin(cell.line),
                     fmt::format("a clock edge ripples through too many cells, such as {}",
                                 in_quotes(netlist_.name_of(cell))),
                     fmt::format("study a part with at most {} stages of derived clocks and open "
                                 "latches",
                                 readable_count(most_rounds)));
  }

  bool starts_cycle() const { return step_ == Step::inputs_change && round_ == 0; }

  /// A derived clock may have moved since the last cycle, whose level is kept as a stored bit.
  void read_clock_nets() {
    std::size_t state = 1;
    for (ClockNet& clock : clock_nets_) {
      clock.before = std::exchange(clock.now, values_.value(clock.net));
      clock.edges = {};
      if (!starts_cycle()) continue;
      clock.before = clock.now;
      if (clock.inverted_copy) continue;
      const Literal kept = logic_.extra_state(state++);
      if (!logic_.is_constant(clock.now)) clock.before = kept;
    }
  }

  Literal edge_for(const Keeper& keeper) {
    if (!keeper.storage->clock) return logic_.constant(step_ == Step::clocks_rise && round_ == 0);
    ClockNet& clock = clock_nets_[keeper.clock_net];
    const bool falling = keeper.storage->falling_edge;
    // A cycle ends before any clock input rises again.
    if (step_ == Step::clocks_fall && clock.inverted_copy == falling) return low();
    std::optional<Literal>& edge = clock.edges[falling ? 1 : 0];
    if (edge) return *edge;
    Literal seen = logic_.both(negated(clock.now, falling), negated(clock.before, !falling));
    // The very first cycle has no level to come from.
    if (starts_cycle()) seen = logic_.both(seen, logic_.extra_state(0));
    edge = seen;
    return seen;
  }

  /// Whether any of the values depends on what the cell itself has stored in this step.
  bool follows_own_update(const Keeper& keeper, std::vector<Literal> values) const {
    if (keeper.updates == 0 || !may_loop_[keeper.cell]) return false;
    std::unordered_set<std::uint32_t> visited;
    while (!values.empty()) {
      const std::uint32_t node = index_of(values.back());
      values.pop_back();
      if (node < keeper.first_update || !visited.insert(node).second) continue;
      const auto writer = written_by_.find(node);
      if (writer != written_by_.end() && writer->second == keeper.cell) return true;
      for (const Literal operand : logic_.nodes()[node].operands()) values.push_back(operand);
    }
    return false;
  }

  /// A loop could be unrolled for ever. It mostly carries nothing, as when a flip-flop stops its
  /// own clock, so it is cut, and a check notices if it ever does.
  void cut_loop(const Keeper& keeper, Literal triggered) {
    Literal& again = restless_.try_emplace(keeper.cell, low()).first->second;
    again = logic_.either(again, triggered);
  }

  void plan_update(Keeper& keeper) {
    const Cell& cell = netlist_.cells[keeper.cell];
    const Pins& pins = pins_[cell.type];
    // The outputs follow a set or reset by themselves, so this leaves them as they are.
    const bool moved = values_.read_pins(cell, pins.resets, seen_controls_);
    if ((moved || keeper.rewrite) && keeper.storage->asynchronous) {
      for (std::size_t copy = 0; copy < request_.sites.copies_of(keeper.cell); ++copy) {
        const Literal held = logic_.add_formula(*keeper.storage->asynchronous, keeper.cell, copy);
        logic_.stored(keeper.cell, copy) = held;
      }
    }
    if (keeper.storage->enable) return plan_latch_update(keeper, *keeper.storage->enable);
    const Literal edge = edge_for(keeper);
    if (edge == low()) return;
    if (follows_own_update(keeper, {edge})) return cut_loop(keeper, edge);
    values_.read_pins(cell, pins.data, seen_data_);
    write(keeper, edge);
  }

  void plan_latch_update(Keeper& keeper, const Formula& enable) {
    const Cell& cell = netlist_.cells[keeper.cell];
    const Pins& pins = pins_[cell.type];
    const bool moved = values_.read_pins(cell, pins.enable, seen_data_) || starts_cycle();
    if (moved) keeper.enable = logic_.add_formula(enable, keeper.cell, 0);
    const bool rewrite = std::exchange(keeper.rewrite, false);
    if (keeper.enable == low()) return;
    if (!values_.read_pins(cell, pins.data, seen_data_) && !moved && !rewrite) return;

    std::vector<Literal> causes{keeper.enable};
    for (std::size_t i = 0; !moved && i < pins.data.size(); ++i) {
      causes.push_back(logic_.net(netlist_.inputs_of(cell)[pins.data[i]]));
    }
    // Two updates are usual, one on opening and one for new data, and need no search.
    if (keeper.updates < 2 || !follows_own_update(keeper, std::move(causes))) {
      return write(keeper, keeper.enable);
    }
    const Literal next = logic_.add_formula(keeper.storage->next, keeper.cell, 0);
    const Literal changes = logic_.differ(next, logic_.stored(keeper.cell, 0));
    cut_loop(keeper, logic_.both(keeper.enable, changes));
  }

  void write(Keeper& keeper, Literal trigger) {
    if (keeper.updates++ == 0) keeper.first_update = logic_.nodes().size();
    for (std::uint32_t copy = 0; copy < request_.sites.copies_of(keeper.cell); ++copy) {
      const std::size_t first_node = logic_.nodes().size();
      const Literal next = logic_.add_formula(keeper.storage->next, keeper.cell, copy);
      Literal value = logic_.choose(trigger, next, logic_.stored(keeper.cell, copy));
      // A latch needs a node of its own, to be recognised in a loop.
      if (keeper.storage->enable && index_of(value) < first_node && !logic_.is_constant(value)) {
        value = logic_.add(Logic::Kind::buffer, {value});
      }
      if (index_of(value) >= first_node) written_by_[index_of(value)] = keeper.cell;
      if (value != logic_.stored(keeper.cell, copy)) writes_.push_back({keeper.cell, copy, value});
    }
  }

  struct Write {
    std::uint32_t cell;
    std::uint32_t copy;
    Literal value;
  };

  const Lowering& request_;
  const Netlist& netlist_;
  std::vector<Keeper> keepers_;
  std::vector<ClockNet> clock_nets_;
  CellLogic logic_;
  NetValues values_;
  std::vector<bool> may_loop_ = leading_to_loops(netlist_);
  std::vector<Pins> pins_;  ///< By type.
  std::vector<Literal> seen_controls_;
  std::vector<Literal> seen_data_;
  Step step_ = Step::inputs_change;
  std::size_t round_ = 0;
  std::vector<Write> writes_;
  std::unordered_map<std::uint32_t, std::uint32_t> written_by_;  ///< Node to cell, in this step.
  std::vector<std::pair<Logic::Kind, Literal>> checks_;
  std::map<std::uint32_t, Literal> restless_;
};

}  // namespace

Logic lower_in_steps(const Lowering& request) { return SteppedCycle(request).run(); }

}  // namespace upsetmc::circuit
