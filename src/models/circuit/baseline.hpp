#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "models/circuit/setup.hpp"

namespace upsetmc::circuit {

/// The inputs in each cycle. Random ones depend on the seed and the input's place alone, so all
/// cases of a study share them, and a longer stimulus starts with a shorter one.
std::shared_ptr<const kernels::circuit::BitMatrix> input_rows(const Stimulus& stimulus,
                                                              std::size_t inputs,
                                                              std::uint64_t cycles);

/// The circuit without triplication, whose first checks give the values of `nets`.
kernels::circuit::Program probing_program(const Netlist& netlist, std::span<const Wire> nets,
                                          const Timing& timing);

/// Compiles the circuit and runs it without faults.
kernels::circuit::Baseline make_baseline(
    const Setup& setup, const kernels::StopToken& stop,
    std::size_t most_table_bytes = kernels::circuit::Baseline::usual_table_bytes);

/// Keeps the last baselines, since neighbouring cases mostly differ in their faults alone.
class BaselineCache {
 public:
  std::shared_ptr<const kernels::circuit::Baseline> get(const Setup& setup,
                                                        const kernels::StopToken& stop) const;

 private:
  struct Entry {
    std::string key;
    std::shared_ptr<const kernels::circuit::Baseline> baseline;
  };
  struct State {
    std::mutex guard;
    std::vector<Entry> recent;
  };

  std::unique_ptr<State> state_ = std::make_unique<State>();
};

}  // namespace upsetmc::circuit
