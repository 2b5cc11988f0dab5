#pragma once

#include <cstdint>
#include <vector>

#include "kernels/core/tally.hpp"

namespace upsetmc::kernels::memory {

/// The wrong bits of a whole memory, for the direct engine. Each is stored with the time at which
/// a read or scrub pass clears its word, and counts as gone from then on, so clearing costs
/// nothing. It is a hash table of chains in which each chain's head outlasts the rest.
class WrongBits {
 public:
  WrongBits() : heads_(16), mask_(heads_.size() - 1), spilled_(1) {}

  /// Flips a bit and returns how many are now wrong in its word. `cleared` is when the word will
  /// next be cleared, unless it is dirty and so knows already.
  std::uint32_t flip(std::uint64_t word, std::uint32_t bit, double now, double cleared) {
    ++flips_;
    Entry& head = heads_[word & mask_];
    if (head.cleared >= now) [[unlikely]] {
      return flip_among_others({cleared, word, bit}, now);
    }
    head.cleared = cleared;
    head.word = word;
    head.bit = bit;
    return 1;
  }

  /// Replaces `bits` with those that are wrong in a word.
  void list(std::uint64_t word, double now, std::vector<std::uint32_t>& bits) const;
  /// Makes `now` the time 0.
  void shift(double now);
  /// Empties the table, and returns how many bits reads and scrub passes corrected before `now`.
  std::uint64_t finish(double now);
  std::size_t slots() const { return heads_.size(); }

 private:
  struct Entry {
    double cleared = -never;
    std::uint64_t word = 0;
    std::uint32_t bit = 0;
    std::uint32_t next = 0;  ///< In spilled_, whose entry 0 is unused.
  };

  std::uint32_t flip_among_others(Entry flipped, double now);
  /// Empties a chain, appending its live entries to `live_`.
  void take(Entry& head, double now);
  void put(Entry entry);
  void grow_if_crowded(double now);

  std::vector<Entry> heads_;
  std::uint64_t mask_;
  std::vector<Entry> spilled_;
  std::uint32_t free_ = 0;
  std::vector<Entry> live_;
  std::uint64_t flips_ = 0;
  std::uint64_t flips_at_start_ = 0;
  std::uint64_t restored_ = 0;
  std::uint64_t collisions_ = 0;
  std::uint64_t flips_at_review_ = 0;
};

}  // namespace upsetmc::kernels::memory
