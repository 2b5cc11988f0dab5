#include "models/circuit/read/read.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "models/circuit/baseline.hpp"

namespace upsetmc::circuit {
namespace {

void read_slices(model::Input& input, const study::Table& table, Setup& setup) {
  constexpr std::uint64_t most = kernels::circuit::Strikes::most_cycles;
  const study::Value latency_value = table.get("latency", "10");
  const std::uint64_t latency = latency_value.count(1, most);
  // Not by get(), whose default would be shown as the same for all cases of a sweep of latencies.
  const std::optional<study::Value> spacing = table.find("granularity");
  const std::uint64_t granularity = spacing ? spacing->count(1, most) : latency;
  const std::uint64_t warm_up = table.get("warm_up", "0").count(0, most);
  const std::uint64_t tail =
      setup.observation->alarms.empty() ? 0 : table.get("alarm_delay", "0").count(0, most);
  setup.stimulus = read_stimulus(input, table, *setup.design, warm_up, latency + tail);
  if (warm_up + latency + tail > setup.stimulus.cycles) {
    latency_value.refuse(
        fmt::format("a slice of {} cycles{} does not fit in a stimulus of {}", latency + tail,
                    warm_up > 0 ? fmt::format(" after a warm-up of {}", warm_up) : "",
                    setup.stimulus.cycles),
        "lower the latency or lengthen the stimulus");
  }
  setup.start_cycles = {setup.stimulus.cycles, warm_up, latency, granularity, tail};
}

/// What a hit does, which does not depend on how many there are.
void read_effect(const study::Table& table, kernels::circuit::StrikeLaw& law) {
  const study::Value model = table.get("fault_model", "transient");
  law.effect = static_cast<kernels::circuit::StrikeLaw::Effect>(
      model.choice({"transient", "stuck-at", "stuck-at-0", "stuck-at-1"}));
  if (!law.sticks()) {
    law.latching = table.get("latching_probability", "1").probability();
  } else if (!table.find("faults")) {
    model.refuse("a stuck-at fault is there for the whole slice, so it has no rate per cycle",
                 "set circuit.faults = 1");
  }
}

}  // namespace

void refuse_oversize(const study::Table& table, const Setup& setup) {
  constexpr double most_operands = 1e8;
  if (setup.operands() > most_operands) {
    table.value().refuse(fmt::format("the cells' functions read more than {} operands",
                                     readable_number(most_operands)),
                         "study a part of the circuit");
  }
  const Netlist& netlist = setup.netlist();
  const auto ports =
      static_cast<double>(2 * setup.stimulus.timing.columns(netlist) +
                          setup.observation->nets.size() + setup.observation->alarms.size());
  const std::size_t copies = 2 * std::min(setup.sites().tripled_cells(), netlist.flip_flops);
  const auto states = static_cast<double>(2 * (netlist.flip_flops + copies));
  const double bytes = (ports * static_cast<double>(setup.start_cycles.cycles_used()) +
                        states * static_cast<double>(setup.start_cycles.count())) /
                       8;
  if (bytes <= most_golden_bytes) return;
  table.value().refuse(fmt::format("the golden run would take {}, and the limit is 512 MiB",
                                   study::format_quantity(8 * bytes, study::Dimension::size, 3)),
                       "raise circuit.granularity, shorten the stimulus or observe fewer nets");
}

Setup read_setup(model::Input& input) {
  // clang-format off
  const study::Table table = input.model().table({
      "netlist", "top", "library", "macros", "clocks", "clock_buffers", "tie_cells", "cell_names",
      "reset_pulses", "tmr", "harden", "harden_top", "voter_area",
      "gate_failure_rate", "faults", "flux", "clock", "effective_fraction", "unit_area",
      "weighting", "targets", "fault_model", "latching_probability",
      "stimulus", "cycles", "input_probability", "vcd_scope", "vcd_clock", "vcd_unknown", "vcd_check",
      "warm_up", "latency", "granularity", "observe", "alarms", "alarm_delay",
      "ranked_cells", "golden_cycles"});
  // clang-format on
  Setup setup;
  setup.design = read_design(input, table);
  setup.observation = read_observation(input, table, *setup.design);
  read_slices(input, table, setup);
  setup.exposure = read_exposure(input, table, *setup.design);
  read_effect(table, setup.law);
  read_hardening(input, table, setup);
  refuse_oversize(table, setup);
  read_faults(input, table, setup);
  check_fault_free_run(input, setup);
  const std::optional<study::Value> ranked = table.find("ranked_cells");
  setup.ranked_cells = ranked ? ranked->count() : 10;
  if (const std::optional<study::Value> shown = table.find("golden_cycles")) {
    setup.golden_cycles = shown->count(0, setup.stimulus.cycles);
    const std::size_t ports = setup.netlist().inputs.size() + setup.netlist().outputs.size();
    if (setup.golden_cycles * (ports + 200) > 200'000'000) {
      shown->refuse("the table would be too large", "list fewer cycles");
    }
  }
  setup.baselines =
      input.cached<BaselineCache>("circuit baselines", [] { return BaselineCache(); });
  return setup;
}

}  // namespace upsetmc::circuit
