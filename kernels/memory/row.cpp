#include "kernels/memory/row.hpp"

#include <algorithm>

namespace upsetmc::kernels::memory {

void Row::reset(const Region& region) {
  region_ = &region;
  while (!dirty_.empty()) clean(0);
  if (words_.size() < region.interleave) words_.resize(region.interleave);
}

double Row::next_read(double time, Draws& draws) const {
  return region_->read_rate > 0 ? time + draws.exponential() / region_->read_rate : never;
}

void Row::clean(std::size_t place) {
  Word& word = words_[dirty_[place]];
  word.reach = 0;
  word.wrong.clear();
  dirty_[place] = dirty_.back();
  dirty_.pop_back();
}

Row::Damage Row::strike(double time, const Burst& burst, Draws& draws) {
  for (std::size_t place = dirty_.size(); place-- > 0;) {
    if (words_[dirty_[place]].read_at < time) clean(place);
  }
  const bool counts_bits = region_->counts_bits();
  for (Burst rest = burst; rest.length > 0; --rest.length) {
    Word& word = words_[rest.word];
    if (word.reach == 0) {
      word.read_at = next_read(time, draws);
      dirty_.push_back(rest.word);
    }
    if (counts_bits) {
      ++word.reach;
    } else if (burst.length - rest.length < region_->interleave) {
      word.reach += region_->reach(rest.bit, (rest.length - 1) / region_->interleave + 1);
    }
    if (const auto known = std::ranges::find(word.wrong, rest.bit); known != word.wrong.end()) {
      *known = word.wrong.back();
      word.wrong.pop_back();
    } else {
      word.wrong.push_back(rest.bit);
    }
    if (++rest.word == region_->interleave) {
      rest.word = 0;
      if (++rest.bit == region_->word_bits) rest.bit = 0;
    }
  }
  Damage damage;
  for (std::size_t place = dirty_.size(); place-- > 0;) {
    const Word& word = words_[dirty_[place]];
    damage.errors =
        std::max(damage.errors, counts_bits ? static_cast<std::uint32_t>(word.wrong.size())
                                            : region_->grouped_errors(word.wrong));
    if (word.reach > region_->corrects) damage.alarm = std::min(damage.alarm, dirty_[place]);
    if (word.wrong.empty()) clean(place);
  }
  return damage;
}

bool Row::silent(Decoders& decoders, std::size_t region) const {
  return std::ranges::any_of(dirty_, [&](std::uint32_t word) {
    const std::uint32_t errors = region_->errors(words_[word].wrong);
    return errors > region_->corrects && decoders.silent(region, words_[word].wrong, errors);
  });
}

bool Row::dirty(std::uint32_t word, double time) const {
  return words_[word].reach > 0 && words_[word].read_at >= time;
}

double Row::clean_at() const {
  double latest = -never;
  for (const std::uint32_t word : dirty_) latest = std::max(latest, words_[word].read_at);
  return latest;
}

void Row::hold(std::uint32_t word) { words_[word].read_at = never; }

void Row::release(std::uint32_t word, double time, Draws& draws) {
  words_[word].read_at = next_read(time, draws);
}

}  // namespace upsetmc::kernels::memory
