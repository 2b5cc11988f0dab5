#include <fmt/format.h>

#include "base/text.hpp"
#include "models/circuit/baseline.hpp"
#include "models/circuit/compile/compile.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {
namespace {

/// Returns the warning about an alarm, if there is one.
std::string watch_fault_free_run(const Setup& setup) {
  const Netlist& netlist = setup.netlist();
  const std::vector<Wire>& alarms = setup.observation->alarms;
  Logic logic = lower(setup.lowering());
  const std::vector<std::uint32_t> restless = logic.restless;
  if (restless.empty() && alarms.empty()) return "";
  const kernels::circuit::Program program = compile(std::move(logic));
  const std::uint64_t cycles = setup.start_cycles.cycles_used();
  const std::uint64_t warm_up = setup.start_cycles.first_cycle(0);
  const auto rows = input_rows(setup.stimulus, program.inputs, cycles);
  kernels::circuit::ScalarRun run(program);
  std::vector<bool> quiet_levels;
  std::string warning;
  for (std::uint64_t cycle = 0; cycle < cycles; ++cycle) {
    run.step(*rows, cycle);
    for (std::size_t i = 0; i < restless.size(); ++i) {
      if (!run.checked(program.checks - restless.size() + i)) continue;
      const Cell& cell = netlist.cells[restless[i]];
      throw InputError(
          netlist.source.origin(cell.line),
          fmt::format("loop through {}, whose own change triggers it again in cycle {}",
                      in_quotes(netlist.name_of(cell)), cycle),
          "break it with a flip-flop's data input, or with a latch that is closed then");
    }
    for (std::size_t i = 0; cycle >= warm_up && warning.empty() && i < alarms.size(); ++i) {
      const bool level = run.checked(setup.observation->nets.size() + i);
      if (cycle == warm_up) quiet_levels.push_back(level);
      if (level == quiet_levels[i]) continue;
      warning = fmt::format(
          "alarm {} changes in cycle {} without a fault, and any difference from that run counts "
          "as a detection; skip a reset with circuit.warm_up, or use a stimulus that keeps it "
          "quiet",
          in_quotes(netlist.names[alarms[i]]), cycle);
    }
  }
  return warning;
}

}  // namespace

void check_fault_free_run(model::Input& input, const Setup& setup) {
  if (setup.netlist().clocking.plain && setup.observation->alarms.empty()) return;
  const auto warning = input.cached<std::string>("circuit fault-free run " + setup.baseline_key(),
                                                 [&] { return watch_fault_free_run(setup); });
  if (!warning->empty()) input.warn(setup.netlist().source.origin(), *warning);
}

}  // namespace upsetmc::circuit
