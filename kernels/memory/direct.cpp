#include "kernels/memory/direct.hpp"

#include <algorithm>

namespace upsetmc::kernels::memory {

bool DirectEngine::takes_plain_loop(const Memory& memory) {
  // Up to this size, 64 random bits choose among the cells evenly to a part in a million.
  return memory.plain() && memory.regions.front().bits() <= 0x1p44;
}

DirectEngine::DirectEngine(const Memory& memory, Decoders& decoders, const StreamKey& key,
                           double horizon, StopToken stop)
    : memory_(memory),
      decoders_(decoders),
      horizon_(horizon),
      stop_(stop),
      plain_(takes_plain_loop(memory)),
      mean_gap_(1 / memory.strike_rate()),
      clock_(memory),
      draws_(key.branch(1)),
      stream_(key) {
  double share = 0;
  std::uint64_t words = 0;
  for (const Region& region : memory.regions) {
    share += region.bits() * memory.upset_rate_in(region) * mean_gap_;
    shares_.push_back(share);
    first_words_.push_back(words);
    words += region.words();
  }
  shares_.back() = 1;
  reads_.fill(never);
}

Ending DirectEngine::trial() {
  clock_.restart();
  now_ = 0;
  Ending ending{horizon_};
  for (std::size_t strikes = batch;; strikes += batch) {
    stop_.poll();
    const double limit = horizon_ - clock_.age();
    plain_ ? plain_strikes(limit, ending) : any_strikes(limit, ending);
    if (ending.errors > 0 || now_ >= limit) {
      if (ending.errors > 0) ending.hours = clock_.age() + now_;
      corrected_ += wrong_.finish(std::min(now_, limit));
      return ending;
    }
    // Times stay small, so that a read a moment after a strike is not rounded away.
    if (strikes >= std::max<std::size_t>(4096, 16 * wrong_.slots())) {
      clock_.advance(now_);
      wrong_.shift(now_);
      now_ = 0;
      strikes = 0;
    }
  }
}

void DirectEngine::plain_strikes(double limit, Ending& ending) {
  const Region& region = memory_.regions.front();
  const std::uint64_t rows = region.rows;
  const std::uint32_t word_bits = region.word_bits;
  const std::uint32_t corrects = region.corrects;
  if (used_ == batch) {
    stream_.fill_exponential(gaps_);
    stream_.fill_bits(places_);
    if (region.read_rate > 0) stream_.fill_exponential(reads_);
    used_ = 0;
  }
  const double mean_gap = mean_gap_;
  const double mean_read = 1 / region.read_rate;
  const bool scrubbed = region.scrubber.active();
  const double period = region.scrubber.hours;
  const double scrub_rate = 1 / period;
  const double in_period = clock_.in_scrub_period(clock_.passes_of(0, 0));
  double now = now_;
  std::size_t i = used_;
  while (i < batch) {
    now += gaps_[i] * mean_gap;
    double cleared = now + reads_[i] * mean_read;
    const auto place = static_cast<__uint128_t>(places_[i++]) * rows;
    if (now >= limit) break;
    if (scrubbed) {
      const auto scrubs =
          static_cast<std::int64_t>(std::min((now + in_period) * scrub_rate, 0x1p62));
      cleared = std::min(cleared, static_cast<double>(scrubs + 1) * period - in_period);
    }
    const auto bit = static_cast<__uint128_t>(static_cast<std::uint64_t>(place)) * word_bits;
    const auto word = static_cast<std::uint64_t>(place >> 64U);
    if (wrong_.flip(word, static_cast<std::uint32_t>(bit >> 64U), now, cleared) > corrects) {
      now_ = now;
      examine(0, word, ending);
      break;
    }
  }
  used_ = i;
  now_ = now;
}

void DirectEngine::any_strikes(double limit, Ending& ending) {
  for (std::size_t strike = 0; strike < batch; ++strike) {
    now_ = clock_.shifted(now_, draws_.exponential() * mean_gap_);
    if (now_ >= limit) return;
    std::size_t index = 0;
    if (shares_.size() > 1) {
      index = static_cast<std::size_t>(std::ranges::lower_bound(shares_, draws_.uniform()) -
                                       shares_.begin());
    }
    const Region& region = memory_.regions[index];
    const std::uint64_t row = draws_.below(region.rows);
    const std::uint64_t first_word = first_words_[index] + row * region.interleave;
    const double scrub = clock_.scrub_after(now_, clock_.passes_of(index, row));
    const std::uint32_t length =
        memory_.has_bursts() ? drawn_length(memory_.burst_shares, draws_.uniform()) : 1;
    const auto first_cell = static_cast<std::uint32_t>(draws_.below(region.cells()));
    std::uint32_t cell = first_cell;
    std::uint32_t worst = 0;
    for (std::uint32_t left = length; left > 0; --left) {
      const double read =
          region.read_rate > 0 ? now_ + draws_.exponential() / region.read_rate : never;
      const std::uint32_t wrong =
          wrong_.flip(first_word + cell % region.interleave, cell / region.interleave, now_,
                      std::min(read, scrub));
      // The cells flip together, so only a word's count after its last flip matters.
      if (left <= region.interleave) worst = std::max(worst, wrong);
      if (++cell == region.cells()) cell = 0;
    }
    if (worst <= region.corrects) continue;
    for (std::uint32_t i = 0; i < std::min(length, region.interleave); ++i) {
      examine(index, first_word + (first_cell + i) % region.interleave, ending);
    }
    if (ending.errors > 0) return;
  }
}

void DirectEngine::examine(std::size_t region, std::uint64_t word, Ending& ending) {
  wrong_.list(word, now_, examined_);
  const std::uint32_t errors = memory_.regions[region].errors(examined_);
  if (errors <= memory_.regions[region].corrects) return;
  ending.region = region;
  ending.errors = std::max(ending.errors, errors);
  ending.silent = ending.silent || decoders_.silent(region, examined_, errors);
}

}  // namespace upsetmc::kernels::memory
