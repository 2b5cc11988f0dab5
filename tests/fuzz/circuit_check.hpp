#pragma once

#include <utility>

#include "kernels/circuit/slices.hpp"
#include "models/circuit/compile/compile.hpp"

namespace upsetmc::fuzzing {

/// Takes a parsed netlist through the compiler and the kernel, which throws if a trial with no hit
/// departs from the golden run.
inline void check_circuit(circuit::Draft draft, bool tripled) {
  namespace kernel = kernels::circuit;
  const circuit::Netlist netlist = circuit::elaborate(std::move(draft));
  const circuit::Sites sites(std::vector<bool>(netlist.cells.size(), tripled));
  const kernel::Program program =
      circuit::compile(circuit::lower({netlist, sites, netlist.nets_of(netlist.outputs)}));
  kernel::BitMatrix stimulus(program.inputs, 3);
  for (std::size_t input = 0; input < program.inputs; ++input) stimulus.put(input % 3, input, true);
  const kernel::StartCycles start_cycles(3, 0, 2, 1);
  const auto baseline = std::make_shared<const kernel::Baseline>(
      program, kernel::run_golden(program, stimulus, start_cycles, {}), start_cycles,
      kernel::WatchedStates{});
  const std::vector<kernel::Target> targets(program.site_count(), {1, true});
  const kernel::StrikeLaw law{.rate = 0.1 / static_cast<double>(targets.size())};
  kernels::Tally tally;
  kernel::SliceRunner(std::make_shared<const kernel::Experiment>(baseline, targets, law))(
      {.trials = 64}, tally);
}

}  // namespace upsetmc::fuzzing
