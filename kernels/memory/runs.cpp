#include "kernels/memory/runs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>

namespace upsetmc::kernels::memory {
namespace {

using Bound = RunStream::Bound;

/// A stretch of the profile, and the bounds on what lies within a given reach before any of it.
struct Stretch {
  double start = 0;
  double hours = 0;
  double factor = 1;
  double peak = 1;
  double exposure = 0;
};

std::vector<Stretch> stretches_of(const Profile& profile, double reach) {
  const std::span<const double> starts = profile.starts();
  const double length = profile.hours();
  std::vector<double> edges(starts.begin(), starts.end());
  for (const double start : starts.subspan(1)) edges.push_back(std::fmod(start + reach, length));
  std::ranges::sort(edges);

  // The segments within reach whose factor no later one equals, each with its end.
  std::deque<std::pair<double, double>> peaks;
  const auto enter = [&](std::size_t segment, double shift) {
    const double factor = profile.segments()[segment].factor;
    while (!peaks.empty() && peaks.back().first <= factor) peaks.pop_back();
    peaks.emplace_back(factor, starts[segment + 1] + shift);
  };
  for (std::size_t segment = 0; segment + 1 < starts.size(); ++segment) enter(segment, -length);
  const auto exposure_before = [&](double time) {
    return profile.exposure_at(time) - profile.exposure_at(time - reach);
  };
  std::vector<Stretch> stretches;
  std::size_t entered = 0;
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    const double start = edges[i];
    const double end = edges[i + 1];
    while (entered + 1 < starts.size() && starts[entered] <= start) enter(entered++, 0);
    while (peaks.size() > 1 && peaks.front().second < (start + end) / 2 - reach) peaks.pop_front();
    const double factor = profile.segments()[entered - 1].factor;
    if (start == end || factor == 0) continue;
    // The margin covers rounding.
    const double exposure =
        std::max(exposure_before(start), exposure_before(end)) + 0x1p-48 * (length + reach);
    stretches.push_back({start, end - start, factor, peaks.front().first, exposure});
  }
  return stretches;
}

/// Fills in the pieces and the mean step for the bound that `runs` has.
void divide_cycle(double last_hits, RunStream& runs) {
  const Region& region = *runs.region;
  const double period = region.scrubber.hours;
  // A run longer than this is parted by a read, but for a chance that no variate resolves.
  const double reach = runs.hits == 1 ? 0
                       : runs.bound == Bound::reads
                           ? std::min(period, (60.0 + 4 * runs.hits) / region.read_rate)
                           : period;
  const double oldest = period + region.scrub_step;
  if (runs.bound == Bound::age) last_hits *= oldest / period / runs.hits;
  RunStream::Pieces& pieces = runs.pieces;
  double candidates = 0;
  for (const Stretch& stretch : runs.profile->empty()
                                    ? std::vector<Stretch>{{0, runs.cycle_hours, 1, 1, reach}}
                                    : stretches_of(*runs.profile, reach)) {
    const double scale = runs.bound == Bound::window ? stretch.exposure
                         : runs.bound == Bound::age  ? stretch.peak * oldest
                                                     : stretch.peak / region.read_rate;
    double density = last_hits * stretch.factor;
    for (std::uint32_t hit = 1; hit < runs.hits; ++hit) {
      density *= runs.hit_rate * scale / (runs.bound == Bound::reads ? 1 : hit);
    }
    if (!(density > 1e-300)) continue;
    pieces.shares.push_back(candidates);
    pieces.starts.push_back(stretch.start);
    pieces.hours_per_share.push_back(1 / density);
    pieces.factors.push_back(stretch.factor);
    pieces.scales.push_back(scale);
    pieces.exposures.push_back(runs.profile->empty() ? 0
                                                     : runs.profile->exposure_at(stretch.start));
    candidates += density * stretch.hours;
  }
  runs.mean_step = 1 / candidates;
  for (double& share : pieces.shares) share /= candidates;
  for (double& hours : pieces.hours_per_share) hours *= candidates;
  pieces.shares.resize(std::bit_ceil(pieces.shares.size()), never);
}

}  // namespace

RunStream run_stream(const Memory& memory, const Region& region, std::uint32_t hits,
                     double last_hits, double hit_rate) {
  const bool steady = memory.profile.empty();
  const bool scrubbed = region.scrubber.active();
  const RunStream shared{.hits = hits,
                         .cycle_hours = !steady    ? memory.profile.hours()
                                        : scrubbed ? region.scrubber.hours
                                                   : 1,
                         .hit_rate = hit_rate,
                         .region = &region,
                         .profile = &memory.profile};
  // Candidates are drawn to high ages by their row under a patrol, and otherwise by their time.
  const bool by_age = region.patrolled() ? region.patrolled_throughout() : steady && scrubbed;
  RunStream best;
  for (const auto& [bound, possible] : {std::pair{Bound::window, scrubbed || hits == 1},
                                        {Bound::age, by_age && hits > 1},
                                        {Bound::reads, region.read_rate > 0 && hits > 1}}) {
    if (!possible) continue;
    RunStream tried = shared;
    tried.bound = bound;
    divide_cycle(last_hits, tried);
    if (tried.mean_step > best.mean_step) best = std::move(tried);
  }
  return best;
}

}  // namespace upsetmc::kernels::memory
