#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "kernels/code/code.hpp"
#include "kernels/core/tally.hpp"
#include "kernels/memory/profile.hpp"

namespace upsetmc::kernels::memory {

using code::most_corrected;

/// The scrub passes of a region.
struct Scrubber {
  double hours = never;
  /// So many scrub periods last exactly as long as so many profiles.
  std::uint64_t scrubs_per_cycle = 1;
  std::uint64_t profiles_per_cycle = 1;

  bool active() const { return hours != never; }
  bool operator==(const Scrubber&) const = default;
};

/// Independent, identical rows. Cell c of a row is bit c / interleave of its word c % interleave.
///
/// A word fails with more errors than it corrects. An error is a symbol that has a wrong bit. In a
/// `voted` word, the errors are the wrong copies of the bit that has most.
struct Region {
  std::uint64_t rows = 1;
  std::uint32_t interleave = 1;
  std::uint32_t word_bits = 1;
  std::uint32_t corrects = 0;  ///< At most most_corrected, unless it equals word_bits.
  std::uint32_t detects = 0;
  std::uint32_t symbol_bits = 1;
  bool voted = false;              ///< Each third of the word is one copy of the data.
  std::optional<code::Code> code;  ///< Empty if only the figures above are known.
  double relative_rate = 1;        ///< Its upset rate over the memory's.
  double read_rate = 0;            ///< Of each word, per hour.
  Scrubber scrubber;
  /// Row i is scrubbed first_scrub + i scrub_step hours into each scrub period.
  double first_scrub = 0;
  double scrub_step = 0;

  std::uint64_t words() const { return rows * interleave; }
  std::uint32_t cells() const { return word_bits * interleave; }
  double bits() const { return static_cast<double>(rows) * cells(); }
  bool can_fail() const { return corrects < word_bits && relative_rate > 0; }
  /// Whether every wrong bit is one error.
  bool counts_bits() const { return symbol_bits == 1 && !voted; }
  std::uint32_t errors(std::span<const std::uint32_t> wrong_bits) const {
    return counts_bits() ? static_cast<std::uint32_t>(wrong_bits.size())
                         : grouped_errors(wrong_bits);
  }
  std::uint32_t grouped_errors(std::span<const std::uint32_t> wrong_bits) const;
  /// The most errors that so many adjacent flips, from `bit` on, can add to a word.
  std::uint32_t reach(std::uint32_t bit, std::uint32_t flips) const {
    return 1 +
           (voted ? (flips - 1) / (word_bits / 3) : (bit % symbol_bits + flips - 1) / symbol_bits);
  }
  /// The most adjacent wrong bits that a word can survive, if they are well placed.
  std::uint32_t longest_survivable() const {
    return voted ? word_bits / 3 : corrects * symbol_bits;
  }
  bool patrolled() const { return scrub_step > 0; }
  /// Whether its rows' scrub passes are spread evenly over the whole scrub period.
  bool patrolled_throughout() const {
    return static_cast<double>(rows) * scrub_step >= (1 - 1e-12) * scrubber.hours;
  }
  void patrol_throughout() {
    first_scrub = scrub_step = scrubber.hours / static_cast<double>(rows);
  }
  double scrub_phase(std::uint64_t row) const {
    return first_scrub + static_cast<double>(row) * scrub_step;
  }
};

/// A scrubbed memory, clean at time 0.
struct Memory {
  std::vector<Region> regions;
  double upset_rate = 0;  ///< Strikes for each bit and hour, averaged over bits and time.
  /// Entry i is the share of strikes that flip i + 1 adjacent cells. The last is not 0.
  std::vector<double> burst_shares{1.0};
  Profile profile;
  /// Whether its trials must be those of the first stream version, which had no SparseEngine.
  bool first_streams = false;

  double upset_rate_in(const Region& region) const { return upset_rate * region.relative_rate; }
  bool has_bursts() const { return burst_shares.size() > 1; }
  /// One region that counts bits, under single-bit upsets at a constant rate, and scrubbed all at
  /// once if at all.
  bool plain() const {
    return regions.size() == 1 && !has_bursts() && profile.empty() &&
           !regions.front().patrolled() && regions.front().counts_bits();
  }
  bool can_fail() const;
  bool has_codes() const;
  /// Over the whole memory, per hour.
  double strike_rate() const;
  double mean_burst_length() const;
};

/// The length of the burst that a uniform variate stands for, by shares like Memory::burst_shares.
std::uint32_t drawn_length(std::span<const double> shares, double uniform);

/// How one trial ended.
struct Ending {
  double hours = never;  ///< The horizon, if the memory outlived it.
  std::size_t region = 0;
  std::uint32_t errors = 0;  ///< In the worst word; 0 if the memory did not fail.
  bool silent = false;       ///< Whether the decoder passes any failed word as correct.
};

}  // namespace upsetmc::kernels::memory
