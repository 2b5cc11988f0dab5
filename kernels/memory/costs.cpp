#include "kernels/memory/costs.hpp"

#include <algorithm>
#include <array>

#include "kernels/memory/direct.hpp"
#include "kernels/memory/pairs.hpp"
#include "kernels/memory/sparse.hpp"

namespace upsetmc::kernels::memory {
namespace {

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

/// `never` if it takes more than `most` seconds by far.
double sparse_seconds(const Memory& memory, double horizon, double per_skip_step, double most) {
  if (memory.first_streams || !SparsePlan::suits(memory)) return never;
  const SparsePlan plan(memory);
  const double per_candidate = memory.profile.empty() ? 4e-9 : 8e-9;
  std::array<double, 64> hours{};
  Decoders none;
  SparseEngine sparse(memory, plan, none, StreamKey().branch(0), horizon, {});
  sparse.limit_steps(
      static_cast<std::uint64_t>(std::min(hours.size() * most / per_candidate, 2e6)));
  try {
    sparse.fill(hours, 0);
  } catch (const Interrupted&) {
    return never;
  }
  const SparseEngine::Work& work = sparse.work();
  return 6e-9 + (per_candidate * static_cast<double>(work.candidates) +
                 40e-9 * static_cast<double>(work.played_hits) +
                 per_skip_step * static_cast<double>(work.skip_steps)) /
                    hours.size();
}

}  // namespace

SkipCost skip_cost(const Memory& memory, double horizon) {
  if (!memory.can_fail()) return {Engine::skip, 2e-9};
  if (PairEngine::suits(memory))
    return {Engine::skip, 8e-9 + 300e-9 * PairEngine::handed_over(memory)};
  const Region& first = memory.regions.front();
  const double hits = (first.can_fail() ? first.corrects : std::min(first.corrects, 16U)) + 1;
  const double per_step =
      (38e-9 + 12e-9 * hits * memory.mean_burst_length()) * (memory.profile.empty() ? 1 : 1.5);
  const double scalar = 20e-9 + per_step * run_pilot(memory, horizon).steps;
  const double sparse = sparse_seconds(memory, horizon, per_step, scalar);
  return sparse < 0.7 * scalar ? SkipCost{Engine::sparse, sparse} : SkipCost{Engine::skip, scalar};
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
