#include "models/circuit/baseline.hpp"

#include <algorithm>

#include "models/circuit/compile/compile.hpp"

namespace upsetmc::circuit {
namespace {

kernels::circuit::WatchedStates watched_states(const Setup& setup) {
  const Netlist& netlist = setup.netlist();
  kernels::circuit::WatchedStates all;
  std::uint32_t state = 0;
  for (std::size_t cell = 0; cell < netlist.cells.size(); ++cell) {
    if (!netlist.type_of(netlist.cells[cell]).storage) continue;
    all.push_back({state, setup.sites().is_tripled(cell)});
    state += setup.sites().copies_of(cell);
  }
  kernels::circuit::WatchedStates watched;
  for (const std::uint32_t index : setup.observation->flip_flops) watched.push_back(all[index]);
  return watched;
}

}  // namespace

kernels::circuit::Program probing_program(const Netlist& netlist, std::span<const Wire> nets,
                                          const Timing& timing) {
  return compile(
      lower({netlist, Sites(std::vector<bool>(netlist.cells.size())), nets, {}, timing}));
}

std::shared_ptr<const kernels::circuit::BitMatrix> input_rows(const Stimulus& stimulus,
                                                              std::size_t inputs,
                                                              std::uint64_t cycles) {
  if (stimulus.recorded) return stimulus.recorded;
  std::vector<double> chances(inputs, 0.5);
  for (const auto& [input, chance] : stimulus.biases) chances[input] = chance;
  auto rows = std::make_shared<kernels::circuit::BitMatrix>(inputs, cycles);
  kernels::StreamKey stream = stimulus.stream;
  // No case has this index, so the stimulus is independent of every case's faults.
  stream.case_index = ~std::uint64_t{0};
  for (std::size_t input = 0; input < inputs; ++input) {
    stream.block = input;
    kernels::Draws draws(stream);
    for (std::uint64_t cycle = 0; cycle < cycles; ++cycle) {
      rows->put(cycle, input, draws.uniform() < chances[input]);
    }
  }
  return rows;
}

kernels::circuit::Baseline make_baseline(const Setup& setup, const kernels::StopToken& stop,
                                         std::size_t most_table_bytes) {
  kernels::circuit::Program program = compile(lower(setup.lowering()));
  kernels::circuit::Golden golden = kernels::circuit::run_golden(
      program, *input_rows(setup.stimulus, program.inputs, setup.start_cycles.cycles_used()),
      setup.start_cycles, stop);
  return {std::move(program), std::move(golden), setup.start_cycles, watched_states(setup),
          most_table_bytes};
}

std::shared_ptr<const kernels::circuit::Baseline> BaselineCache::get(
    const Setup& setup, const kernels::StopToken& stop) const {
  constexpr std::size_t kept = 2;  // A circuit with and without triplication.
  const std::string key = setup.baseline_key();
  const std::scoped_lock lock(state_->guard);
  std::vector<Entry>& recent = state_->recent;
  for (const Entry& entry : recent) {
    if (entry.key == key) return entry.baseline;
  }
  if (recent.size() == kept) recent.erase(recent.begin());
  recent.push_back(
      {key, std::make_shared<const kernels::circuit::Baseline>(make_baseline(setup, stop))});
  return recent.back().baseline;
}

}  // namespace upsetmc::circuit
