#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/core/block.hpp"
#include "kernels/core/random.hpp"
#include "kernels/core/tally.hpp"
#include "kernels/dram/arrivals.hpp"
#include "kernels/dram/fault_set.hpp"
#include "kernels/dram/fault_source.hpp"
#include "kernels/dram/fleet.hpp"

namespace upsetmc::kernels::dram {

/// Simulates a fleet's time to its first uncorrectable codeword. It holds scratch space, so each
/// thread needs its own copy.
///
/// A fault that is beyond detection by itself ends the trial whatever came before, so only the
/// fleet's first one is drawn. The others are played as Arrivals describes.
class Simulator {
 public:
  explicit Simulator(const Fleet& fleet);

  /// `mission` is when the counters stop counting; `never` if there is none.
  void run(const Block& block, double mission, Tally& tally);
  /// Follows `per_trial` modules for each of the block's trials, each by itself, to the mission
  /// time.
  void run_single_modules(const Block& block, std::uint64_t per_trial, double mission,
                          Tally& tally);
  /// Writes `horizon` for a fleet that outlives it.
  void sample(const StreamKey& key, double horizon, const StopToken& stop, std::span<double> hours);

 private:
  struct Failure {
    double hours = never;
    std::size_t cause = 0;  ///< See counters.hpp.
    bool silent = false;
  };

  bool can_fail() const { return fatal_.rate() > 0 || played_.rate() > 0; }
  /// Calls `failed(trial, failure)` for each trial that fails before the horizon.
  template <class Failed>
  void for_failures(const Block& block, std::uint64_t modules, double horizon, Failed failed);
  /// Replaces `first` if it finds an earlier failure. `point` is as Arrivals takes it.
  void play_fleet(Draws& draws, std::uint64_t modules, double point, Failure& first);
  /// Whether the module fails as a new fault arrives.
  bool strikes(Draws& draws, double hours, Failure& first);
  /// The cause, if `fault` and `others` of those present are wrong in one codeword; else 0.
  std::size_t meeting(const Fault& fault, unsigned others);
  template <class Accept>
  bool any_present(const Region& region, Accept accept);

  Fleet fleet_;
  FaultSource fatal_;
  FaultSource played_;
  Arrivals arrivals_;
  FaultSet permanent_;
  FaultSet transient_;
  double scrubs_done_ = 0;
  std::uint64_t faults_in_trial_ = 0;
  std::uint64_t work_since_poll_ = 0;
  StopToken stop_;
  std::vector<double> lifetimes_;
};

}  // namespace upsetmc::kernels::dram
