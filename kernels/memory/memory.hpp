#pragma once

#include <cstdint>
#include <vector>

#include "kernels/core/tally.hpp"

namespace upsetmc::kernels::memory {

inline constexpr std::uint32_t most_corrected = 16;

/// Independent, identical rows. Cell c of a row is bit c / interleave of its word c % interleave.
struct Region {
  std::uint64_t rows = 1;
  std::uint32_t interleave = 1;
  std::uint32_t word_bits = 1;
  std::uint32_t corrects = 0;  ///< At most most_corrected, unless it equals word_bits.
  std::uint32_t detects = 0;
  double read_rate = 0;  ///< Of each word, per hour.
  /// Row i is scrubbed first_scrub + i scrub_step hours into each scrub period.
  double first_scrub = 0;
  double scrub_step = 0;

  std::uint64_t words() const { return rows * interleave; }
  std::uint32_t cells() const { return word_bits * interleave; }
  double bits() const { return static_cast<double>(rows) * cells(); }
  bool can_fail() const { return corrects < word_bits; }
  double scrub_phase(std::uint64_t row) const {
    return first_scrub + static_cast<double>(row) * scrub_step;
  }
};

/// A stretch of the rate profile.
struct Segment {
  double hours = 0;
  double factor = 0;  ///< The rate over its mean.
};

/// A scrubbed memory, clean at time 0.
struct Memory {
  std::vector<Region> regions;
  double upset_rate = 0;  ///< Strikes for each bit and hour, averaged over the profile.
  /// Entry i is the share of strikes that flip i + 1 adjacent cells. The last is not 0.
  std::vector<double> burst_shares{1.0};
  double scrub_hours = never;
  std::vector<Segment> profile;  ///< Repeats for ever. Empty when the rate is constant.
  /// So many scrub periods last exactly as long as so many profiles.
  std::uint64_t scrubs_per_cycle = 1;
  std::uint64_t profiles_per_cycle = 1;

  bool scrubbed() const { return scrub_hours != never; }
  bool patrolled() const { return regions.front().scrub_step > 0; }
  bool has_bursts() const { return burst_shares.size() > 1; }
  /// One region under single-bit upsets at a constant rate, scrubbed all at once if at all.
  bool plain() const {
    return regions.size() == 1 && !has_bursts() && profile.empty() && !patrolled();
  }
  bool can_fail() const;
  /// Over the whole memory, per hour.
  double strike_rate() const;
  double peak_factor() const;
  double mean_burst_length() const;
  /// The length of the burst that a uniform variate stands for.
  std::uint32_t burst_length(double uniform) const;
};

/// How one trial ended.
struct Ending {
  double hours = never;  ///< The horizon, if the memory outlived it.
  std::size_t region = 0;
  std::uint32_t wrong_bits = 0;  ///< In the worst word; 0 if the memory did not fail.
};

}  // namespace upsetmc::kernels::memory
