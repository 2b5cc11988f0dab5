#include "kernels/memory/row.hpp"

#include <algorithm>

namespace upsetmc::kernels::memory {

void Row::reset(const Region& region) {
  region_ = &region;
  words_.clear();
  wrong_.clear();
}

double Row::next_read(double time, Draws& draws) const {
  return region_->read_rate > 0 ? time + draws.exponential() / region_->read_rate : never;
}

Row::Word* Row::find(std::uint32_t word) {
  for (Word& dirty_word : words_) {
    if (dirty_word.index == word) return &dirty_word;
  }
  return nullptr;
}

void Row::read_until(double time) {
  for (std::size_t i = words_.size(); i-- > 0;) {
    if (words_[i].read_at >= time) continue;
    std::erase_if(wrong_, [word = words_[i].index](const Bit& bit) { return bit.word == word; });
    words_[i] = words_.back();
    words_.pop_back();
  }
}

Row::Damage Row::strike(double time, const Burst& burst, Draws& draws) {
  read_until(time);
  Bit cell{burst.word, burst.bit};
  for (std::uint32_t i = 0; i < burst.length; ++i) {
    Word* word = find(cell.word);
    if (word == nullptr) word = &words_.emplace_back(Word{cell.word, 0, 0, next_read(time, draws)});
    ++word->flips;
    if (const auto known = std::ranges::find(wrong_, cell); known != wrong_.end()) {
      *known = wrong_.back();
      wrong_.pop_back();
      --word->wrong;
    } else {
      wrong_.push_back(cell);
      ++word->wrong;
    }
    if (++cell.word == region_->interleave) {
      cell.word = 0;
      if (++cell.bit == region_->word_bits) cell.bit = 0;
    }
  }
  Damage damage;
  for (std::size_t i = words_.size(); i-- > 0;) {
    const Word word = words_[i];
    damage.wrong_bits = std::max(damage.wrong_bits, word.wrong);
    if (word.flips > region_->corrects) damage.alarm = std::min(damage.alarm, word.index);
    if (word.wrong > 0) continue;
    words_[i] = words_.back();
    words_.pop_back();
  }
  return damage;
}

bool Row::dirty(std::uint32_t word, double time) const {
  for (const Word& dirty_word : words_) {
    if (dirty_word.index == word) return dirty_word.read_at >= time;
  }
  return false;
}

double Row::clean_at() const {
  double latest = -never;
  for (const Word& word : words_) latest = std::max(latest, word.read_at);
  return latest;
}

void Row::hold(std::uint32_t word) {
  if (Word* const held = find(word)) held->read_at = never;
}

void Row::release(std::uint32_t word, double time, Draws& draws) {
  if (Word* const held = find(word)) held->read_at = next_read(time, draws);
}

}  // namespace upsetmc::kernels::memory
