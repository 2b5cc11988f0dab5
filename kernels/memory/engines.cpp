#include "kernels/memory/engines.hpp"

#include <algorithm>
#include <array>

#include "kernels/memory/direct.hpp"
#include "kernels/memory/pairs.hpp"
#include "kernels/memory/skip.hpp"

namespace upsetmc::kernels::memory {
namespace {

bool takes_vectors(const Memory& memory) { return PairEngine::handed_over(memory) < 0.75; }

/// Counts failures that are all like `ending`.
void count_failures(const Memory& memory, const Ending& ending, std::uint64_t count,
                    std::uint64_t by_mission, Tally& tally) {
  tally.add_count(failures_in_first_region + ending.region, count);
  if (ending.wrong_bits > memory.regions[ending.region].detects) {
    tally.add_count(possibly_silent_failures, count);
    tally.add_count(possibly_silent_by_mission, by_mission);
  }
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

/// A block's lifetimes go to `tally`, or to `hours` if that is null.
void run_trials(Engine engine, const Memory& memory, const Block& block, double horizon,
                double* hours, Tally* tally) {
  const auto one_by_one = [&](auto& simulator) {
    in_batches(block.trials, hours, tally, [&](std::span<double> batch) {
      for (double& time : batch) {
        const Ending ending = simulator.trial();
        time = ending.hours;
        if (tally == nullptr || time >= horizon) continue;
        count_failures(memory, ending, 1, time <= tally->mission_hours ? 1 : 0, *tally);
      }
    });
  };
  if (!memory.can_fail()) {
    in_batches(block.trials, hours, tally,
               [](std::span<double> batch) { std::ranges::fill(batch, never); });
  } else if (engine == Engine::direct) {
    DirectEngine direct(memory, block.stream, horizon, block.stop);
    one_by_one(direct);
    if (tally != nullptr) {
      tally->add_count(corrected_bits, direct.corrected());
      tally->add_count(trials_with_corrections_counted, block.trials);
    }
  } else if (takes_vectors(memory)) {
    const std::uint64_t before = tally != nullptr ? tally->failures() : 0;
    const std::uint64_t before_mission = tally != nullptr ? tally->mission_failures : 0;
    PairEngine pairs(memory, block.stream, horizon, block.stop);
    in_batches(block.trials, hours, tally, [&](std::span<double> batch) { pairs.fill(batch); });
    if (tally != nullptr) {
      count_failures(memory, {.wrong_bits = 2}, tally->failures() - before,
                     tally->mission_failures - before_mission, *tally);
    }
  } else {
    SkipEngine skip(memory, block.stream, horizon, block.stop);
    one_by_one(skip);
  }
}

/// Means over a few trials of the skip engine, on a stream of their own.
struct Pilot {
  double steps = 0;
  double exposure = 0;
};

Pilot run_pilot(const Memory& memory, double horizon) {
  const auto enough_steps = static_cast<std::uint64_t>(20'000 / memory.mean_burst_length());
  SkipEngine skip(memory, StreamKey().branch(0), horizon, {});
  skip.limit_steps(100 * enough_steps);
  double trials = 0;
  double exposure = 0;
  try {
    while (trials < 64 && skip.steps() < (trials < 8 ? 10 : 1) * enough_steps) {
      const double hours = skip.trial().hours;
      exposure += std::min(skip.exposure(), hours * memory.peak_factor());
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

void simulate(Engine engine, const Memory& memory, const Block& block, Tally& tally) {
  run_trials(engine, memory, block, tally.horizon_hours, nullptr, &tally);
}

void sample(Engine engine, const Memory& memory, const StreamKey& key, double horizon,
            const StopToken& stop, std::span<double> hours) {
  run_trials(engine, memory, {key, 0, hours.size(), stop}, horizon, hours.data(), nullptr);
}

double skip_seconds(const Memory& memory, double horizon) {
  if (!memory.can_fail()) return 2e-9;
  if (takes_vectors(memory)) return 8e-9 + 300e-9 * PairEngine::handed_over(memory);
  const double hits = std::min(memory.regions.front().corrects, most_corrected) + 1;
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
    const double uncleared = std::min(1 / region.read_rate, memory.scrub_hours);
    const double flips =
        memory.upset_rate * mean_length * std::min(exposure, uncleared * memory.peak_factor());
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
