#include "kernels/memory/skip.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace upsetmc::kernels::memory {

SkipEngine::SkipEngine(const Memory& memory, Decoders& decoders, const StreamKey& key,
                       double horizon, StopToken stop)
    : memory_(memory),
      decoders_(decoders),
      horizon_(horizon),
      stop_(stop),
      draws_(key),
      envelope_(memory),
      clock_(memory) {}

void SkipEngine::step() {
  if (++steps_ % 1024 != 0) return;
  stop_.poll();
  if (steps_ > step_limit_) throw Interrupted();
}

void SkipEngine::start_at(double exposure) {
  clock_.restart();
  settled_.clear();
  exposure_ = exposure;
  stage_ = 0;
  while (envelope_.stage(stage_).end <= exposure_) ++stage_;
}

void SkipEngine::consider(const Channel& channel, Handover& handover, Ending& ending) {
  const std::optional<Excursion> candidate = plant(channel);
  if (!candidate || candidate->errors == 0) return;
  if (clock_.age() > handover.until) handover.window = 0;
  const Excursion actual = settle(*candidate, std::exchange(handover.window, 0));
  const double hours = clock_.age() + actual.end;
  if (actual.errors > 0 && hours < ending.hours) {
    ending = {hours, region_index_, actual.errors, actual.silent};
  }
}

Ending SkipEngine::trial(Handover handover) {
  start_at(handover.start);
  if (handover.start > 0) clock_.advance(handover.start);
  Ending ending{horizon_};
  while (const Channel* const channel = next_candidate(ending.hours)) {
    consider(*channel, handover, ending);
  }
  return ending;
}

std::optional<Ending> SkipEngine::trial_from_crowded(double exposure, double limit) {
  if (exposure == never) return std::nullopt;
  start_at(exposure);
  clock_.leap(exposure, draws_);
  if (clock_.age() >= limit) return std::nullopt;

  // The earliest of independent exponential times picks a channel in proportion to its rate.
  const std::vector<Channel>& channels = envelope_.last_stage().channels;
  const Channel* channel = &channels.front();
  double earliest = never;
  for (const Channel& other : channels) {
    const double wait = draws_.exponential() / (other.rate * crowding_of(memory_, other).share());
    if (wait < earliest) std::tie(earliest, channel) = std::pair{wait, &other};
  }
  const Crowding crowding = crowding_of(memory_, *channel);
  const double with_strike = -std::expm1(-crowding.strikes);
  Crowded& crowded = crowded_.emplace(Crowded{.vicinity = channel->vicinity});
  if (draws_.uniform() * (crowding.lead_odds + with_strike) < crowding.lead_odds) {
    crowded.lead = draws_.uniform() * channel->lead;
  } else {
    const Region& region = memory_.regions[channel->region];
    crowded.strike = -std::log1p(-draws_.uniform() * with_strike) /
                     (memory_.upset_rate_in(region) * region.cells());
  }

  Handover none;
  Ending ending{horizon_};
  for (; channel != nullptr; channel = next_candidate(ending.hours)) {
    consider(*channel, none, ending);
    crowded_.reset();
  }
  return ending;
}

/// Moves the clock to the next candidate's alarm. Null if that is at `limit` or later.
const Channel* SkipEngine::next_candidate(double limit) {
  if (clock_.age() >= limit) return nullptr;
  step();
  double wait = draws_.exponential();
  double gap = 0;
  const Stage* stage = &envelope_.stage(stage_);
  while (stage->end != never && wait >= stage->rate * (stage->end - exposure_)) {
    wait -= stage->rate * (stage->end - exposure_);
    gap += stage->end - exposure_;
    exposure_ = stage->end;
    stage = &envelope_.stage(++stage_);
  }
  exposure_ += wait / stage->rate;
  const double hours = clock_.leap(gap + wait / stage->rate, draws_);
  if (clock_.age() >= limit) return nullptr;
  for (Settled& row : settled_) row.until -= hours;

  const Channel* channel = stage->channels.data();
  if (stage->channels.size() > 1) {
    double left = draws_.uniform() * stage->rate;
    for (; channel != &stage->channels.back(); ++channel) {
      left -= channel->rate;
      if (left < 0) break;
    }
  }
  return channel;
}

void SkipEngine::choose_row(std::size_t region) {
  region_index_ = region;
  region_ = &memory_.regions[region];
  row_index_ = draws_.below(region_->rows);
  passes_ = clock_.passes_of(region, row_index_);
  strike_gap_ = 1 / (memory_.upset_rate_in(*region_) * region_->cells());
}

double SkipEngine::next_strike(double time) {
  step();
  double gap = draws_.exponential() * strike_gap_;
  if (crowded_ && crowded_->strike >= 0) [[unlikely]] {
    gap = crowded_->strike < crowded_->vicinity ? crowded_->strike : crowded_->vicinity + gap;
    crowded_->strike -= crowded_->vicinity;
  }
  return clock_.shifted(time, gap);
}

Burst SkipEngine::any_burst() {
  const auto cell = static_cast<std::uint32_t>(draws_.below(region_->cells()));
  return {cell % region_->interleave, cell / region_->interleave,
          memory_.has_bursts() ? drawn_length(memory_.burst_shares, draws_.uniform()) : 1};
}

/// Draws the times of a candidate's hits, the last of which is now. False if the word is read or
/// hit again among them, which is what thins the channel's bound.
bool SkipEngine::place_hits(const Channel& channel, HitTimes& times) {
  const std::uint32_t gaps = channel.hits - 1;
  times[gaps] = 0;
  if (gaps == 0) return true;
  double reach = 0;
  for (std::uint32_t hit = gaps; hit-- > 0;) {
    reach += draws_.exponential();
    times[hit] = reach;
  }
  // Exponential gaps, scaled so that one more would end at the span, are uniform points in order.
  const double scale =
      channel.decay > 0 ? 1 / channel.decay : channel.span / (reach + draws_.exponential());
  for (std::uint32_t hit = 0; hit < gaps; ++hit)
    times[hit] = clock_.shifted(0, -scale * times[hit]);
  const double interruptions =
      region_->read_rate * -times[0] + channel.log_excess +
      (envelope_.hits(region_index_).rate() - channel.decay) * scale * reach;
  return draws_.exponential() > interruptions;
}

/// Plays the strikes between two times, but for those on `spared_word`. False if the excursion
/// ends or raises an alarm.
bool SkipEngine::stays_dirty(double from, double to, std::uint32_t spared_word) {
  const std::uint32_t words = region_->interleave;
  double time = next_strike(from);
  while (time < to) {
    if (time > row_.clean_at()) return false;
    const Burst burst = any_burst();
    const bool spared =
        spared_word != Row::no_word && (spared_word + words - burst.word) % words < burst.length;
    if (!spared && row_.strike(time, burst, draws_).alarm != Row::no_word) return false;
    time = next_strike(time);
  }
  return to <= row_.clean_at();
}

/// An excursion whose first alarm is raised now by the channel's run of hits, or nothing if the
/// candidate turns out not to be one.
std::optional<SkipEngine::Excursion> SkipEngine::plant(const Channel& channel) {
  choose_row(channel.region);
  HitTimes times;
  if (!place_hits(channel, times)) return std::nullopt;
  const std::uint32_t words = region_->interleave;
  double lead = 0;
  if (words > 1) lead = draws_.uniform() * (strike_gap_ + channel.lead) - strike_gap_;
  if (crowded_) lead = crowded_->lead;
  const double start = lead > 0 ? clock_.shifted(times[0], -lead) : times[0];
  if (start < -clock_.age() || start < clock_.scrub_before(0, passes_)) return std::nullopt;

  row_.reset(*region_);
  const auto victim = words > 1 ? static_cast<std::uint32_t>(draws_.below(words)) : 0;
  if (lead > 0 && (row_.strike(start, any_burst(), draws_).alarm != Row::no_word ||
                   !stays_dirty(start, times[0], Row::no_word) || row_.dirty(victim, times[0]))) {
    return std::nullopt;
  }
  const Hits& hits = envelope_.hits(region_index_);
  std::uint32_t room = region_->corrects;
  for (std::uint32_t hit = 0;; ++hit) {
    const Hits::Shape& shape = hits.draw(channel.hits - hit, room, draws_);
    const Row::Damage damage = row_.strike(times[hit], hits.aim(shape, victim, draws_), draws_);
    if (hit + 1 == channel.hits) {
      if (damage.alarm != victim) return std::nullopt;
      if (damage.errors <= region_->corrects) row_.release(victim, 0, draws_);
      return play_out({start}, 0, damage);
    }
    row_.hold(victim);
    if (damage.alarm != Row::no_word || !row_.dirty(victim, times[hit])) return std::nullopt;
    if (words > 1 && !stays_dirty(times[hit], times[hit + 1], victim)) return std::nullopt;
    room -= shape.reach;
  }
}

/// Follows the row, strike by strike, from one at `time` to the end of the excursion.
SkipEngine::Excursion SkipEngine::play_out(Excursion excursion, double time, Row::Damage damage) {
  for (;;) {
    if (damage.alarm != Row::no_word) excursion.alarm = std::min(excursion.alarm, time);
    if (damage.errors > region_->corrects) {
      excursion.end = time;
      excursion.errors = damage.errors;
      excursion.silent = row_.silent(decoders_, region_index_);
      return excursion;
    }
    const double stop = std::min(clock_.scrub_after(time, passes_), horizon_ - clock_.age());
    excursion.end = std::max(time, std::min(row_.clean_at(), stop));
    time = next_strike(time);
    if (time >= excursion.end) return excursion;
    damage = row_.strike(time, any_burst(), draws_);
  }
}

/// Finds what the row really does up to now, given a fatal excursion whose alarm is now. Returns
/// the excursion in which the row fails, or one that is not fatal.
SkipEngine::Excursion SkipEngine::settle(const Excursion& fatal, double strike_window) {
  auto known = std::ranges::find_if(settled_, [&](const Settled& row) {
    return row.row == row_index_ && row.region == region_index_;
  });
  if (known == settled_.end()) known = settled_.insert(known, {region_index_, row_index_, -never});
  if (fatal.start < known->until) return {};

  double time = std::max({known->until, -clock_.age(), clock_.scrub_before(0, passes_),
                          fatal.start - envelope_.look_back(region_index_)});
  double next = -never;
  if (strike_window > 0) {
    const double chance = -std::expm1(-strike_window / strike_gap_);
    next = fatal.start - strike_window - strike_gap_ * std::log1p(-draws_.uniform() * chance);
  }
  if (next < time) next = next_strike(time);
  known->until = never;
  for (;; next = next_strike(time)) {
    if (time <= fatal.start && fatal.start <= next) return fatal;
    if (next > 0) break;
    row_.reset(*region_);
    const Excursion other = play_out({next}, next, row_.strike(next, any_burst(), draws_));
    if (other.errors > 0 && other.alarm >= 0) return other;
    // Fatal excursions with an earlier alarm are the candidates' to supply, so this one is dropped.
    time = other.errors > 0 ? next : other.end;
  }
  known->until = std::max(time, 0.0);
  return {};
}

}  // namespace upsetmc::kernels::memory
