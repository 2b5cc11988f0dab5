#pragma once

#include <optional>
#include <span>

#include "kernels/core/random.hpp"
#include "kernels/memory/skip.hpp"

namespace upsetmc::kernels::memory {

/// Pairs of strikes on two bits of one word, as a Poisson stream in the time of the second.
/// Times are in units of the mean wait for a word's next strike or read. At a time y since the
/// last scrub pass the stream's density is at most min(y, 1) / mean_step, and the integral of
/// min(y, 1) is called volume.
struct PairStream {
  double unit_hours = 0;
  double mean_step = 0;  ///< The volume from one candidate to the next.
  /// All 0 if nothing scrub passes.
  double period_hours = 0;
  double period_volume = 0;
  double periods_per_volume = 0;
  /// Whether steps are so many periods that the place in the last one must be drawn afresh.
  bool fresh_phase = false;
  double limit_hours = never;  ///< A candidate from here on ends the search.
};

inline constexpr std::size_t pair_batch = 1024;

/// For each of at most pair_batch trials, the time of the first pair that no read, scrub pass or
/// third strike parts; or some time from the limit on.
void first_pairs(const PairStream& pairs, Stream& stream, std::span<double> hours);

/// The skip engine on vectors, for a plain memory that corrects one bit. The first pair is the
/// failure unless another strike came shortly before it in the same word. The few trials in which
/// one did are picked beforehand and handed to SkipEngine.
class PairEngine {
 public:
  /// The share of the trials that would be handed over; 1 for a memory of another kind.
  static double handed_over(const Memory& memory);
  static bool suits(const Memory& memory) { return handed_over(memory) < 0.75; }

  PairEngine(const Memory& memory, const StreamKey& key, double horizon, StopToken stop);

  /// At most pair_batch lifetimes.
  void fill(std::span<double> hours);

 private:
  double finish(const SkipEngine::Handover& handover);

  const Memory& memory_;
  StreamKey key_;
  double horizon_;
  StopToken stop_;
  PairStream pairs_;
  SkipEngine::Handover look_back_;
  double strikes_in_window_;
  Stream stream_;
  Draws draws_;
  double until_handover_;  ///< In trials.
  Decoders no_decoders_;
  std::optional<SkipEngine> skip_;
};

}  // namespace upsetmc::kernels::memory
