#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/memory/clock.hpp"
#include "kernels/memory/decoders.hpp"
#include "kernels/memory/wrong_bits.hpp"

namespace upsetmc::kernels::memory {

/// The literal model, for a memory that can fail: every strike picks its cells and flips them, and
/// a word is cleared by its next read or scrub pass.
class DirectEngine {
 public:
  /// Whether the memory takes the loop that is written for the plain model.
  static bool takes_plain_loop(const Memory& memory);

  DirectEngine(const Memory& memory, Decoders& decoders, const StreamKey& key, double horizon,
               StopToken stop);

  Ending trial();
  /// Wrong bits that reads and scrub passes have put right, over all trials so far.
  std::uint64_t corrected() const { return corrected_; }

 private:
  static constexpr std::size_t batch = 256;

  /// Each plays up to a batch of strikes, and stops early at `limit` or at a failure, which it
  /// notes in `ending`.
  void plain_strikes(double limit, Ending& ending);
  void any_strikes(double limit, Ending& ending);
  /// Notes in `ending` whether a word of that region has now failed, and how.
  void examine(std::size_t region, std::uint64_t word, Ending& ending);

  const Memory& memory_;
  Decoders& decoders_;
  double horizon_;
  StopToken stop_;
  bool plain_;
  double mean_gap_;
  std::vector<double> shares_;              ///< Of the strikes, up to and including each region.
  std::vector<std::uint64_t> first_words_;  ///< Of each region.
  Clock clock_;
  double now_ = 0;
  WrongBits wrong_;
  std::vector<std::uint32_t> examined_;
  std::uint64_t corrected_ = 0;
  Draws draws_;

  Stream stream_;
  std::size_t used_ = batch;
  alignas(64) std::array<double, batch> gaps_{};
  alignas(64) std::array<double, batch> reads_{};
  alignas(64) std::array<std::uint64_t, batch> places_{};
};

}  // namespace upsetmc::kernels::memory
