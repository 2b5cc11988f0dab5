#include "plain_simulator.hpp"

#include <algorithm>

#include "models/circuit/baseline.hpp"

namespace upsetmc::circuit::test {

class PlainSimulator::Cycle {
 public:
  Cycle(const PlainSimulator& simulator, std::uint64_t time, State& state, const Bits& struck,
        const Stuck& stuck)
      : setup_(simulator.setup_),
        netlist_(setup_.netlist()),
        sites_(setup_.sites()),
        state_(state),
        struck_(struck),
        stuck_(stuck),
        nets_(netlist_.names.size()) {
    for (const Constant& constant : netlist_.constants) {
      nets_[netlist_.net_of[constant.wire]] = constant.value ? 1 : 0;
    }
    for (std::size_t i = 0; i < netlist_.inputs.size(); ++i) {
      nets_[netlist_.net_of[netlist_.inputs[i].wire]] = simulator.inputs_->get(time, i) ? 1 : 0;
    }
  }

  Seen run() {
    upset([](const Cell&) { return true; });
    if (netlist_.clocking.plain) {
      settle_gates(false);
      look(false);
      store(true);
      return seen_;
    }
    step(false);
    look(false);
    upset([&](const Cell& cell) { return is_open(cell); });
    step(true);
    look(true);
    step(false);
    return seen_;
  }

 private:
  const Bits& pins_of(const Cell& cell) {
    pins_.clear();
    for (const Wire net : netlist_.inputs_of(cell)) pins_.push_back(nets_[net]);
    return pins_;
  }
  bool is_open(const Cell& cell) {
    const std::optional<Storage>& storage = netlist_.type_of(cell).storage;
    return storage && storage->enable && storage->enable->evaluate(pins_of(cell));
  }

  template <class Which>
  void upset(const Which& which) {
    for (std::size_t index = 0; index < netlist_.cells.size(); ++index) {
      if (!netlist_.type_of(netlist_.cells[index]).storage || !which(netlist_.cells[index]))
        continue;
      for (std::size_t copy = 0; copy < sites_.copies_of(index); ++copy) {
        state_.stored[sites_.first_of(index) + copy] ^= struck_[sites_.first_of(index) + copy];
      }
    }
  }

  bool with_fault(bool value, std::size_t site, std::size_t output, bool exposed) const {
    const auto held = stuck_.find({site, output});
    return held != stuck_.end() ? held->second : value != (exposed && struck_[site] != 0);
  }

  void settle_gates(bool clock_high) {
    for (const Clocking::Copy& copy : netlist_.clocking.copies) {
      nets_[copy.net] = clock_high != copy.inverted ? 1 : 0;
    }
    for (const std::uint32_t index : netlist_.order) {
      const Cell& cell = netlist_.cells[index];
      const CellType& type = netlist_.type_of(cell);
      const bool exposed =
          netlist_.clocking.plain || clock_high || !netlist_.clocking.in_tree[index];
      const std::size_t first = sites_.first_of(index);
      const Bits& pins = pins_of(cell);
      for (std::size_t output = 0; output < type.outputs.size(); ++output) {
        std::size_t votes = 0;
        for (std::size_t site = first; site < first + sites_.copies_of(index); ++site) {
          const bool value = type.outputs[output].evaluate(pins, state_.stored[site] != 0);
          if (with_fault(value, site, output, exposed && !type.storage)) ++votes;
        }
        const bool value = sites_.is_tripled(index)
                               ? with_fault(votes >= 2, first + Sites::voter, output, exposed)
                               : votes == 1;
        nets_[netlist_.outputs_of(cell)[output]] = value ? 1 : 0;
      }
    }
  }

  /// Returns whether a bit changed. `tick` is the edge of a plain or an implied clock.
  bool store(bool tick) {
    const Bits before = state_.stored;
    const bool first_ever = state_.clock_pins.empty();
    state_.clock_pins.resize(netlist_.cells.size());
    for (std::size_t index = 0; index < netlist_.cells.size(); ++index) {
      const Cell& cell = netlist_.cells[index];
      const std::optional<Storage>& storage = netlist_.type_of(cell).storage;
      if (!storage) continue;
      bool triggered = storage->enable ? is_open(cell) : tick;
      if (storage->clock && !netlist_.clocking.plain) {
        const std::uint8_t level = nets_[netlist_.inputs_of(cell)[*storage->clock]];
        const bool moved = std::exchange(state_.clock_pins[index], level) != level && !first_ever;
        triggered = moved && (level == 0) == storage->falling_edge;
      }
      for (std::size_t copy = 0; copy < sites_.copies_of(index); ++copy) {
        std::uint8_t& bit = state_.stored[sites_.first_of(index) + copy];
        if (triggered) {
          bit = storage->next.evaluate(pins_of(cell), bit != 0) ? 1 : 0;
        } else if (storage->asynchronous) {
          bit = storage->asynchronous->evaluate(pins_of(cell), bit != 0) ? 1 : 0;
        }
      }
    }
    return state_.stored != before;
  }

  void step(bool clock_high) {
    settle_gates(clock_high);
    for (bool tick = clock_high; store(tick); tick = false) settle_gates(clock_high);
  }

  void look(bool clock_high) {
    const auto add = [&](const std::vector<Wire>& nets, Bits& values) {
      for (const Wire net : nets) {
        if (!clock_high || netlist_.clocking.follows_clock[net]) values.push_back(nets_[net]);
      }
    };
    add(setup_.observation->nets, seen_.observed);
    add(setup_.observation->alarms, seen_.alarms);
  }

  const Setup& setup_;
  const Netlist& netlist_;
  const Sites& sites_;
  State& state_;
  const Bits& struck_;
  const Stuck& stuck_;
  Bits nets_;
  Bits pins_;
  Seen seen_;
};

PlainSimulator::PlainSimulator(const Setup& setup)
    : setup_(setup),
      inputs_(input_rows(setup.stimulus, setup.netlist().inputs.size(), setup.stimulus.cycles)) {
  State state;
  for (std::size_t site = 0; site < setup.sites().count(); ++site) {
    state.stored.push_back(setup.netlist().cells[setup.sites().cell_of(site)].starts_high ? 1 : 0);
  }
  golden_states_.push_back(state);
  for (std::uint64_t time = 0; time < setup.stimulus.cycles; ++time) {
    golden_seen_.push_back(Cycle(*this, time, state, Bits(state.stored.size()), {}).run());
    golden_states_.push_back(state);
  }
}

PlainSimulator::Outcome PlainSimulator::compare(const State& state, const State& golden) const {
  const Netlist& netlist = setup_.netlist();
  const Sites& sites = setup_.sites();
  const std::vector<std::uint32_t>& watched = setup_.observation->flip_flops;
  std::uint32_t flip_flop = 0;
  for (std::size_t index = 0; index < netlist.cells.size(); ++index) {
    if (!netlist.type_of(netlist.cells[index]).storage) continue;
    std::size_t wrong = 0;
    for (std::size_t copy = 0; copy < sites.copies_of(index); ++copy) {
      const std::size_t site = sites.first_of(index) + copy;
      if (state.stored[site] != golden.stored[site]) ++wrong;
    }
    const bool is_watched = std::count(watched.begin(), watched.end(), flip_flop++) > 0;
    if (is_watched && 2 * wrong > sites.copies_of(index)) return Outcome::visible;
  }
  const bool same = state.stored == golden.stored && state.clock_pins == golden.clock_pins;
  return same ? Outcome::unchanged : Outcome::latent;
}

PlainSimulator::Outcome PlainSimulator::slice(std::uint64_t start_cycle, const Faults& faults,
                                              const Stuck& stuck, bool* alarmed) const {
  const std::uint64_t start = setup_.start_cycles.first_cycle(start_cycle);
  const std::uint64_t end = start + setup_.start_cycles.latency();
  State state = golden_states_[start];
  Outcome outcome = Outcome::unchanged;
  for (std::uint64_t time = start; time < end + setup_.start_cycles.tail(); ++time) {
    Bits struck(state.stored.size());
    for (const auto& [when, site] : faults) {
      if (start + when == time) struck[site] = 1;
    }
    const Seen seen = Cycle(*this, time, state, struck, stuck).run();
    if (alarmed != nullptr && seen.alarms != golden_seen_[time].alarms) *alarmed = true;
    if (time < end && seen.observed != golden_seen_[time].observed) outcome = Outcome::visible;
    if (outcome == Outcome::visible && setup_.observation->alarms.empty()) break;
    if (time + 1 == end) outcome = std::max(outcome, compare(state, golden_states_[end]));
  }
  return outcome;
}

}  // namespace upsetmc::circuit::test
