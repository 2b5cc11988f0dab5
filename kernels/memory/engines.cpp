#include "kernels/memory/engines.hpp"

#include <algorithm>
#include <array>

#include "kernels/memory/direct.hpp"
#include "kernels/memory/pairs.hpp"
#include "kernels/memory/skip.hpp"

namespace upsetmc::kernels::memory {
namespace {

/// Beyond the branches that the engines take.
constexpr std::uint64_t decoding_branch = 100;

bool takes_pairs(const Memory& memory) { return PairEngine::handed_over(memory) < 0.75; }

/// Failures with one cause, before and after the mission time.
struct FailureCount {
  std::uint64_t early = 0;
  std::uint64_t late = 0;
};

void count_silent(const Memory& memory, FailureCount count, Tally& tally) {
  if (count.early + count.late == 0) return;
  tally.add_count(silent_failures(memory), count.early + count.late);
  tally.add_count(silent_by_mission(memory), count.early);
}

/// Counts failures that are all like `ending`.
void count_failures(const Memory& memory, const Ending& ending, FailureCount count, Tally& tally) {
  tally.add_count(failures_in_first_region + ending.region, count.early + count.late);
  if (ending.errors > memory.regions[ending.region].detects) {
    tally.add_count(possibly_silent_failures, count.early + count.late);
    tally.add_count(possibly_silent_by_mission, count.early);
  }
  if (ending.silent) count_silent(memory, count, tally);
}

void count_ending(const Memory& memory, const Ending& ending, Tally& tally) {
  if (ending.hours >= tally.horizon_hours) return;
  const bool early = ending.hours <= tally.mission_hours;
  count_failures(memory, ending, {early ? 1U : 0U, early ? 0U : 1U}, tally);
}

/// Counts failures of a region by as few wrong bits as it takes, which no engine has placed.
void count_smallest_failures(const Memory& memory, std::size_t region, FailureCount count,
                             Decoders& decoders, Draws& draws, Tally& tally) {
  count_failures(memory, {.region = region, .errors = memory.regions[region].corrects + 1}, count,
                 tally);
  const std::uint64_t early = decoders.silent_among(region, count.early, draws);
  count_silent(memory, {early, decoders.silent_among(region, count.late, draws)}, tally);
}

/// Calls `fill` on one batch after another of `hours`, or of scratch space that `tally` records.
template <class Fill>
void in_batches(std::uint64_t trials, double* hours, Tally* tally, Fill fill) {
  std::array<double, pair_batch> scratch;
  for (std::uint64_t done = 0; done < trials; done += pair_batch) {
    const std::span<double> batch(tally != nullptr ? scratch.data() : hours + done,
                                  std::min<std::uint64_t>(pair_batch, trials - done));
    fill(batch);
    if (tally != nullptr) tally->record(batch);
  }
}

/// Means over a few trials of the skip engine, on a stream of their own.
struct Pilot {
  double steps = 0;
  double exposure = 0;
};

Pilot run_pilot(const Memory& memory, double horizon) {
  const auto enough_steps = static_cast<std::uint64_t>(20'000 / memory.mean_burst_length());
  Decoders none;
  SkipEngine skip(memory, none, StreamKey().branch(0), horizon, {});
  skip.limit_steps(100 * enough_steps);
  double trials = 0;
  double exposure = 0;
  try {
    while (trials < 64 && skip.steps() < (trials < 8 ? 10 : 1) * enough_steps) {
      const double hours = skip.trial().hours;
      exposure += std::min(skip.exposure(), hours * memory.profile.peak_factor());
      ++trials;
    }
  } catch (const Interrupted&) {
    // A trial too slow to finish here still gives a lower bound.
    exposure += skip.exposure();
    trials = std::max(trials, 0.5);
  }
  return {static_cast<double>(skip.steps()) / trials, exposure / trials};
}

}  // namespace

Simulator::Simulator(Engine engine, Memory memory, bool decode)
    : engine_(engine),
      memory_(std::move(memory)),
      decoders_(decode ? Decoders(memory_) : Decoders()) {}

void Simulator::run_trials(const Block& block, double horizon, double* hours, Tally* tally) const {
  Decoders decoders = decoders_;
  const auto one_by_one = [&](auto& engine) {
    in_batches(block.trials, hours, tally, [&](std::span<double> batch) {
      for (double& time : batch) {
        const Ending ending = engine.trial();
        time = ending.hours;
        if (tally != nullptr) count_ending(memory_, ending, *tally);
      }
    });
  };
  if (!memory_.can_fail()) {
    in_batches(block.trials, hours, tally,
               [](std::span<double> batch) { std::ranges::fill(batch, never); });
  } else if (engine_ == Engine::direct) {
    DirectEngine direct(memory_, decoders, block.stream, horizon, block.stop);
    one_by_one(direct);
    if (tally == nullptr) return;
    tally->add_count(corrected_bits, direct.corrected());
    tally->add_count(trials_with_corrections_counted, block.trials);
  } else if (takes_pairs(memory_)) {
    const std::uint64_t before = tally != nullptr ? tally->failures() : 0;
    const std::uint64_t before_mission = tally != nullptr ? tally->mission_failures : 0;
    PairEngine pairs(memory_, block.stream, horizon, block.stop);
    in_batches(block.trials, hours, tally, [&](std::span<double> batch) { pairs.fill(batch); });
    if (tally == nullptr) return;
    const std::uint64_t early = tally->mission_failures - before_mission;
    Draws draws(block.stream.branch(decoding_branch));
    count_smallest_failures(memory_, 0, {early, tally->failures() - before - early}, decoders,
                            draws, *tally);
  } else {
    SkipEngine skip(memory_, decoders, block.stream, horizon, block.stop);
    one_by_one(skip);
  }
}

void Simulator::simulate(const Block& block, Tally& tally) const {
  run_trials(block, tally.horizon_hours, nullptr, &tally);
  if (!decoders_.empty()) tally.add_count(decoded_trials(memory_), block.trials);
}

void Simulator::sample(const StreamKey& key, double horizon, const StopToken& stop,
                       std::span<double> hours) const {
  run_trials({key, 0, hours.size(), stop}, horizon, hours.data(), nullptr);
}

double skip_seconds(const Memory& memory, double horizon) {
  if (!memory.can_fail()) return 2e-9;
  if (takes_pairs(memory)) return 8e-9 + 300e-9 * PairEngine::handed_over(memory);
  const Region& first = memory.regions.front();
  const double hits = (first.can_fail() ? first.corrects : std::min(first.corrects, 16U)) + 1;
  const double per_step =
      (38e-9 + 12e-9 * hits * memory.mean_burst_length()) * (memory.profile.empty() ? 1 : 1.5);
  return 20e-9 + per_step * run_pilot(memory, horizon).steps;
}

DirectCost direct_cost(const Memory& memory, double horizon) {
  if (!memory.can_fail()) return {2e-9};
  const double exposure = run_pilot(memory, horizon).exposure;
  const double mean_length = memory.mean_burst_length();
  DirectCost cost{.strikes = memory.strike_rate() * exposure};
  for (const Region& region : memory.regions) {
    const double uncleared = std::min(1 / region.read_rate, region.scrubber.hours);
    const double flips = memory.upset_rate_in(region) * mean_length *
                         std::min(exposure, uncleared * memory.profile.peak_factor());
    cost.wrong_bits += region.bits() * std::min(flips, 0.5);
  }
  // Large tables fall out of the cache, and crowded ones collide.
  double per_flip = cost.wrong_bits > 1e5 ? 80e-9 : cost.wrong_bits > 1e3 ? 10e-9 : 0;
  if (cost.wrong_bits > 0.05 * cost.strikes) per_flip += 12e-9;
  double per_strike = DirectEngine::takes_plain_loop(memory) ? 6e-9 : 25e-9;
  per_strike += 15e-9 * (mean_length - 1);
  if (!memory.profile.empty()) per_strike += 20e-9;
  cost.seconds = 60e-9 + cost.strikes * (per_strike + per_flip * mean_length);
  return cost;
}

}  // namespace upsetmc::kernels::memory
