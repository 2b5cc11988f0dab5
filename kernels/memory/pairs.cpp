#include "kernels/memory/pairs.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::kernels::memory {
namespace {

enum PairBranch : std::uint64_t { picking_handovers = 1, finishing_handovers };

double word_strike_rate(const Memory& memory) {
  return memory.upset_rate_in(memory.regions.front()) * memory.regions.front().word_bits;
}

PairStream pair_stream(const Memory& memory) {
  const Region& region = memory.regions.front();
  PairStream pairs;
  pairs.unit_hours = 1 / (word_strike_rate(memory) + region.read_rate);
  const double strikes = word_strike_rate(memory) * pairs.unit_hours;
  const double other_bit = 1 - 1.0 / region.word_bits;
  pairs.mean_step = 1 / (static_cast<double>(region.rows) * strikes * strikes * other_bit);
  if (region.scrubber.active()) {
    const double period = region.scrubber.hours / pairs.unit_hours;
    pairs.period_hours = region.scrubber.hours;
    pairs.period_volume = period < 1 ? period * period / 2 : period - 0.5;
    pairs.periods_per_volume = 1 / pairs.period_volume;
    pairs.fresh_phase = pairs.mean_step > 0x1p30 * pairs.period_volume;
  }
  return pairs;
}

/// The stretch before a pair in which another strike matters. It cannot be longer than the
/// memory's age, so it is cut to an age that few trials reach, and those few are handed over too.
SkipEngine::Handover look_back_window(const Memory& memory, const PairStream& pairs) {
  const Region& region = memory.regions.front();
  const double window = std::min(look_back_hours(memory, region), region.scrubber.hours);
  const double volume = 12 * pairs.mean_step;
  const double old_age = pairs.unit_hours * (volume < 0.5 ? std::sqrt(2 * volume) : volume + 0.5);
  if (old_age < window) return {.window = old_age, .until = old_age};
  return {.window = window, .until = never};
}

}  // namespace

double PairEngine::handed_over(const Memory& memory) {
  if (!memory.plain() || !memory.can_fail() || memory.regions.front().corrects != 1) return 1;
  const double window = look_back_window(memory, pair_stream(memory)).window;
  return -std::expm1(-word_strike_rate(memory) * window);
}

PairEngine::PairEngine(const Memory& memory, const StreamKey& key, double horizon, StopToken stop)
    : memory_(memory),
      key_(key),
      horizon_(horizon),
      stop_(stop),
      pairs_(pair_stream(memory)),
      look_back_(look_back_window(memory, pairs_)),
      strikes_in_window_(word_strike_rate(memory) * look_back_.window),
      stream_(key),
      draws_(key.branch(picking_handovers)),
      until_handover_(std::floor(draws_.exponential() / strikes_in_window_)) {
  pairs_.limit_hours = std::min(horizon, look_back_.until);
}

double PairEngine::finish(const SkipEngine::Handover& handover) {
  if (!skip_)
    skip_.emplace(memory_, no_decoders_, key_.branch(finishing_handovers), horizon_, stop_);
  return skip_->trial(handover).hours;
}

void PairEngine::fill(std::span<double> hours) {
  first_pairs(pairs_, stream_, hours);
  if (look_back_.until < horizon_) {
    for (double& time : hours) {
      if (time >= look_back_.until) time = finish({.start = look_back_.until});
    }
  }
  const auto count = static_cast<double>(hours.size());
  while (until_handover_ < count) {
    hours[static_cast<std::size_t>(until_handover_)] = finish(look_back_);
    until_handover_ += 1 + std::floor(draws_.exponential() / strikes_in_window_);
  }
  until_handover_ -= count;
}

}  // namespace upsetmc::kernels::memory
