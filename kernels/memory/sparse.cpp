#include "kernels/memory/sparse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace upsetmc::kernels::memory {
namespace {

enum SparseBranch : std::uint64_t { playing_runs = 1, finishing_crowded };

/// The chance that the flips of corrects + 1 hits, one each, make as many errors.
double chance_of_distinct_errors(const Region& region) {
  if (region.voted) return 2.0 / region.word_bits;
  double chance = 1;
  for (std::uint32_t wrong = 1; wrong <= region.corrects; ++wrong) {
    chance *= 1 - static_cast<double>(wrong * region.symbol_bits) / region.word_bits;
  }
  return chance;
}

/// Bursts that may make a clean row fail. Returns their rate for each hour of exposure.
double choose_bursts(const Memory& memory, const Region& region, SparsePlan::Source& source) {
  double plain = 0;
  for (std::uint32_t length = 1; length <= memory.burst_shares.size(); ++length) {
    const std::uint32_t errors =
        region.reach(region.symbol_bits - 1, (length - 1) / region.interleave + 1);
    const double share = errors > region.corrects ? memory.burst_shares[length - 1] : 0;
    const bool is_plain = region.counts_bits() && errors <= region.detects;
    plain += is_plain ? share : 0;
    source.lengths.push_back(is_plain ? 0 : share);
  }
  const double played = std::accumulate(source.lengths.begin(), source.lengths.end(), 0.0);
  if (played > 0) {
    while (source.lengths.back() == 0) source.lengths.pop_back();
    for (double& share : source.lengths) share /= played;
  }
  source.played_share = played / (played + plain);
  return memory.upset_rate_in(region) * region.bits() * (played + plain);
}

/// Returns the share of the runs that is left once the plain ones that do no harm are dropped.
double choose_shapes(const Memory& memory, const Region& region, const Hits& all,
                     std::uint32_t hits, SparsePlan::Source& source) {
  if (memory.burst_shares.size() > region.interleave) {
    source.played_share = 1;
    source.shapes = all;
    return 1;
  }
  // Every hit flips one bit of the word. If any flips nothing else, no other word raises an alarm.
  double played = 0;
  if (memory.has_bursts()) {
    Memory wide = memory;
    wide.burst_shares.front() = 0;
    played = std::pow(source.shapes.emplace(wide, region).rate() / all.rate(), hits);
  }
  const double left = played + (1 - played) * chance_of_distinct_errors(region);
  source.played_share = played / left;
  return left;
}

}  // namespace

bool SparsePlan::suits(const Memory& memory) {
  return std::ranges::all_of(memory.regions, [&](const Region& region) {
    const double uncleared = std::min(region.scrubber.hours, 1 / region.read_rate);
    return !region.can_fail() ||
           (std::min(region.scrubber.hours, look_back_hours(memory, region)) != never &&
            memory.profile.hours() < 0x1p26 * uncleared);
  });
}

SparsePlan::SparsePlan(const Memory& memory) {
  const Envelope envelope(memory);
  for (const Channel& channel : envelope.last_stage().channels) {
    const Region& region = memory.regions[channel.region];
    const Hits& hits = envelope.hits(channel.region);
    const Crowding crowding = crowding_of(memory, channel);
    crowded_rate += channel.rate * crowding.share();
    Source source{channel.region};
    const double last_hits = channel.hits == 1 && memory.has_bursts()
                                 ? choose_bursts(memory, region, source)
                                 : static_cast<double>(region.words()) * hits.rate() *
                                       hits.chance(channel.hits, region.corrects) *
                                       choose_shapes(memory, region, hits, channel.hits, source);
    source.runs = run_stream(memory, region, channel.hits, last_hits * std::exp(-crowding.strikes),
                             hits.rate());
    if (source.runs.mean_step < 1e300) sources.push_back(std::move(source));
  }
  std::ranges::stable_sort(sources, {}, [](const Source& source) {
    return source.runs.mean_step * source.runs.cycle_hours;
  });
}

SparseEngine::SparseEngine(const Memory& memory, const SparsePlan& plan, Decoders& decoders,
                           const StreamKey& key, double horizon, StopToken stop)
    : memory_(memory),
      plan_(plan),
      decoders_(decoders),
      key_(key),
      horizon_(horizon),
      stop_(stop),
      stream_(key),
      draws_(key.branch(playing_runs)),
      until_played_(draws_.exponential()),
      until_crowded_(draws_.exponential() / plan.crowded_rate),
      endings_(run_batch) {}

Row::Damage SparseEngine::play_burst(const SparsePlan::Source& source) {
  const Region& region = memory_.regions[source.region];
  const auto cell = static_cast<std::uint32_t>(draws_.below(region.cells()));
  const std::uint32_t length = drawn_length(source.lengths, draws_.uniform());
  return row_.strike(0, {cell % region.interleave, cell / region.interleave, length}, draws_);
}

/// As SkipEngine::plant() does, with no other strikes. A run that is dropped does no damage.
Row::Damage SparseEngine::play_run(const SparsePlan::Source& source, std::size_t found) {
  const Region& region = memory_.regions[source.region];
  const Profile& profile = memory_.profile;
  const std::uint32_t hits = source.runs.hits;
  std::array<double, most_corrected + 1> times;
  times[0] = -search_.found_span[found];
  for (std::uint32_t hit = 1; hit + 1 < hits; ++hit) times[hit] = times[0] * draws_.uniform();
  times[hits - 1] = 0;
  std::sort(times.begin() + 1, times.begin() + hits);
  if (!profile.empty()) {
    const double last = profile.exposure_at(search_.found_phase[found]);
    for (double& time : std::span(times).first(hits)) time = profile.hours_at(last + time);
  }

  const Hits& shapes = source.shapes.value();
  const auto victim = static_cast<std::uint32_t>(draws_.below(region.interleave));
  std::uint32_t room = region.corrects;
  for (std::uint32_t hit = 0;; ++hit) {
    const Hits::Shape& shape = shapes.draw(hits - hit, room, draws_);
    const Row::Damage damage = row_.strike(times[hit], shapes.aim(shape, victim, draws_), draws_);
    if (hit + 1 == hits) return damage.alarm == victim ? damage : Row::Damage{};
    row_.hold(victim);
    if (damage.alarm != Row::no_word || !row_.dirty(victim, times[hit])) return {};
    room -= shape.reach;
  }
}

/// Shortens each life to the source's first fatal run, if that comes sooner.
void SparseEngine::search(const SparsePlan::Source& source, std::span<double> hours) {
  const Region& region = memory_.regions[source.region];
  const double played_per_run = -std::log1p(-source.played_share);
  search_.looking = hours.size();
  for (std::size_t trial = 0; trial < hours.size(); ++trial) {
    search_.trial[trial] = static_cast<int>(trial);
    search_.cycles[trial] = 0;
    search_.limit[trial] = hours[trial];
  }
  while (search_.looking > 0) {
    for (search_.found = 0; search_.looking > 0; try_runs(source.runs, stream_, search_)) {
      stop_.poll();
      work_.candidates += search_.looking;
      if (work_.candidates > step_limit_) throw Interrupted();
    }
    double until_played = until_played_;
    for (std::size_t found = 0; found < search_.found; ++found) {
      const auto trial = static_cast<std::uint32_t>(search_.found_trial[found]);
      until_played -= played_per_run;
      if (until_played > 0) {
        hours[trial] = search_.found_hours[found];
        plain_in_[trial] = static_cast<std::uint32_t>(source.region);
        continue;
      }
      until_played = draws_.exponential();
      work_.played_hits += source.runs.hits;
      row_.reset(region);
      const Row::Damage damage = source.shapes ? play_run(source, found) : play_burst(source);
      if (damage.errors > region.corrects) {
        hours[trial] = search_.found_hours[found];
        plain_in_[trial] = not_plain;
        endings_[trial] = {hours[trial], source.region, damage.errors,
                           row_.silent(decoders_, source.region)};
      } else {
        search_.trial[search_.looking] = trial;
        search_.cycles[search_.looking] = search_.found_cycles[found];
        search_.limit[search_.looking++] = hours[trial];
      }
    }
    until_played_ = until_played;
  }
}

std::optional<Ending> SparseEngine::hand_over(double exposure, double limit) {
  if (!skip_) {
    skip_.emplace(memory_, decoders_, key_.branch(finishing_crowded), horizon_, stop_);
    skip_->limit_steps(step_limit_);
  }
  const std::optional<Ending> ending = skip_->trial_from_crowded(exposure, limit);
  work_.skip_steps = skip_->steps();
  return ending;
}

const SparseEngine::Failures& SparseEngine::fill(std::span<double> hours, double mission) {
  std::ranges::fill(hours, horizon_);
  for (const SparsePlan::Source& source : plan_.sources) search(source, hours);

  failures_.plain.assign(2 * memory_.regions.size(), 0);
  failures_.others.clear();
  // The exposure of a life is at most its length and this.
  const double excess = memory_.profile.lines().back().excess;
  double until_crowded = until_crowded_;
  for (std::size_t trial = 0; trial < hours.size(); ++trial) {
    if (until_crowded > hours[trial] + excess) {
      until_crowded -= hours[trial] + excess;
    } else {
      if (const std::optional<Ending> ending = hand_over(until_crowded, hours[trial])) {
        hours[trial] = ending->hours;
        plain_in_[trial] = not_plain;
        endings_[trial] = *ending;
      }
      until_crowded = draws_.exponential() / plan_.crowded_rate;
    }
    if (hours[trial] >= horizon_) continue;
    if (plain_in_[trial] == not_plain) {
      failures_.others.push_back(endings_[trial]);
    } else {
      ++failures_.plain[2 * plain_in_[trial] + (hours[trial] > mission ? 1 : 0)];
    }
  }
  until_crowded_ = until_crowded;
  return failures_;
}

}  // namespace upsetmc::kernels::memory
