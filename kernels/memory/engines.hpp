#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "kernels/core/block.hpp"
#include "kernels/core/tally.hpp"
#include "kernels/memory/decoders.hpp"
#include "kernels/memory/memory.hpp"

namespace upsetmc::kernels::memory {

struct SparsePlan;

/// Users know `sparse` as skip, of which it is a faster form for some memories.
enum class Engine { skip, direct, sparse };

/// The tally's counters. Their meaning is part of the file format.
enum Counter : std::size_t {
  possibly_silent_failures,  ///< With more errors in a word than its code detects.
  possibly_silent_by_mission,
  corrected_bits,
  trials_with_corrections_counted,  ///< Those of the direct engine.
  failures_in_first_region,         ///< The other regions follow.
};

/// Where every region has a code, three counters follow those of the regions: the failures that the
/// decoder passed as correct, those of them by the mission time, and the trials that were decoded.
inline std::size_t silent_failures(const Memory& memory) {
  return failures_in_first_region + memory.regions.size();
}
inline std::size_t silent_by_mission(const Memory& memory) { return silent_failures(memory) + 1; }
inline std::size_t decoded_trials(const Memory& memory) { return silent_failures(memory) + 2; }

/// A memory with the tables that its trials need. It is safe to share between threads.
class Simulator {
 public:
  /// One that does not `decode` leaves the counters of silent failures at 0.
  Simulator(Engine engine, Memory memory, bool decode);
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;

  void simulate(const Block& block, Tally& tally) const;
  /// Independent lifetimes. Any value from `horizon` on stands for a longer life.
  void sample(const StreamKey& key, double horizon, const StopToken& stop,
              std::span<double> hours) const;

 private:
  /// A block's lifetimes go to `tally`, or to `hours` if that is null.
  void run_trials(const Block& block, double horizon, double* hours, Tally* tally) const;

  void run_undecoded(const Block& block, double horizon, Decoders& decoders, Tally& tally) const;
  void run_sparse(const Block& block, double horizon, double* hours, Tally* tally,
                  Decoders& decoders) const;

  Engine engine_;
  Memory memory_;
  Decoders decoders_;
  std::shared_ptr<const SparsePlan> sparse_plan_;
};

}  // namespace upsetmc::kernels::memory
