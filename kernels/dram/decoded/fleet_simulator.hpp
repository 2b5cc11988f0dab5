#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "kernels/dram/decoded/module.hpp"

namespace upsetmc::kernels::dram::decoded {

/// What goes with each block of trials.
struct Extras {
  /// Modules that are followed by themselves to the mission time, for each trial.
  std::uint64_t single_modules = 0;
  /// One suspect block without a fault is read for so many trials; none if it is 0.
  std::uint64_t trials_per_weak_block = 0;
};

/// Simulates a fleet's time to its first bad read. Every block is read once at time 0, which
/// matters only if there are weak cells. Each thread needs its own copy.
class FleetSimulator {
 public:
  /// See RankDecoder for `silent_by_weight`.
  FleetSimulator(const Design& design, std::vector<double> silent_by_weight);

  /// `mission` is when the counters stop counting; `never` if there is none.
  void run(const Block& block, double mission, const Extras& extras, Tally& tally);
  /// Writes `horizon` for a fleet that outlives it.
  void sample(const StreamKey& key, double horizon, const StopToken& stop, std::span<double> hours);

 private:
  /// Calls `failed(trial, hours, read)` for each trial that fails before the horizon.
  template <class Failed>
  void for_failures(const Block& block, std::uint64_t modules, double horizon, Failed failed);
  void count(std::size_t first_counter, const BadRead& read);

  std::uint64_t modules_;
  double module_blocks_;
  Module module_;
  std::vector<double> lifetimes_;
  std::map<std::size_t, Failures> counted_;
};

}  // namespace upsetmc::kernels::dram::decoded
