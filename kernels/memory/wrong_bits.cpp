#include "kernels/memory/wrong_bits.hpp"

#include <algorithm>
#include <utility>

namespace upsetmc::kernels::memory {

void WrongBits::take(Entry& head, double now) {
  if (head.cleared >= now) live_.push_back(head);
  for (std::uint32_t link = head.next; link != 0;) {
    Entry& entry = spilled_[link];
    if (entry.cleared >= now) live_.push_back(entry);
    link = std::exchange(entry.next, std::exchange(free_, link));
  }
  head = {};
}

void WrongBits::put(Entry entry) {
  Entry& head = heads_[entry.word & mask_];
  entry.next = head.next;
  if (entry.cleared > head.cleared) std::swap(entry, head);
  if (entry.cleared == -never) return;
  if (free_ == 0) {
    free_ = static_cast<std::uint32_t>(spilled_.size());
    spilled_.emplace_back();
  }
  head.next = std::exchange(free_, spilled_[free_].next);
  spilled_[head.next] = entry;
}

std::uint32_t WrongBits::flip_among_others(Entry flipped, double now) {
  live_.clear();
  take(heads_[flipped.word & mask_], now);
  std::uint32_t wrong = 0;
  bool restored = false;
  bool shared = false;
  for (const Entry& entry : live_) {
    if (entry.word != flipped.word) {
      shared = true;
    } else if (entry.bit == flipped.bit) {
      restored = true;
      continue;
    } else {
      flipped.cleared = entry.cleared;
      ++wrong;
    }
    put(entry);
  }
  if (restored) {
    ++restored_;
  } else {
    put(flipped);
    ++wrong;
  }
  if (shared) grow_if_crowded(now);
  return wrong;
}

void WrongBits::grow_if_crowded(double now) {
  if (++collisions_ < 16 + heads_.size() / 64) return;
  // A table that fits in the cache is kept sparse for speed, and a large one dense for room.
  const std::uint64_t flips_per_collision = heads_.size() < 32768 ? 64 : 2;
  const bool crowded = flips_ - flips_at_review_ < flips_per_collision * collisions_;
  collisions_ = 0;
  flips_at_review_ = flips_;
  const std::size_t slots = heads_.size();
  if (!crowded || slots > 2 * (flips_ - flips_at_start_)) return;
  heads_.resize(2 * slots);
  mask_ = 2 * slots - 1;
  for (std::size_t slot = 0; slot < slots; ++slot) {
    live_.clear();
    take(heads_[slot], now);
    for (const Entry& entry : live_) put(entry);
  }
}

void WrongBits::list(std::uint64_t word, double now, std::vector<std::uint32_t>& bits) const {
  bits.clear();
  for (const Entry* entry = &heads_[word & mask_];; entry = &spilled_[entry->next]) {
    if (entry->word == word && entry->cleared >= now) bits.push_back(entry->bit);
    if (entry->next == 0) return;
  }
}

void WrongBits::shift(double now) {
  for (Entry& entry : heads_) entry.cleared -= now;
  for (Entry& entry : spilled_) entry.cleared -= now;
}

std::uint64_t WrongBits::finish(double now) {
  std::uint64_t still_wrong = 0;
  for (Entry& head : heads_) {
    still_wrong += head.cleared >= now ? 1 : 0;
    for (std::uint32_t link = head.next; link != 0; link = spilled_[link].next) {
      still_wrong += spilled_[link].cleared >= now ? 1 : 0;
    }
    head = {};
  }
  spilled_.resize(1);
  free_ = 0;
  const std::uint64_t flips = flips_ - std::exchange(flips_at_start_, flips_);
  // Emptying the table should not cost more than a short trial does.
  if (heads_.size() > std::max<std::uint64_t>(16, 8 * flips)) {
    heads_.resize(heads_.size() / 2);
    mask_ /= 2;
  }
  return flips - 2 * std::exchange(restored_, 0) - still_wrong;
}

}  // namespace upsetmc::kernels::memory
