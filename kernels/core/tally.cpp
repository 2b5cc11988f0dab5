#include "kernels/core/tally.hpp"

#include <algorithm>

namespace upsetmc::kernels {

void Tally::add(const Tally& other) {
  trials += other.trials;
  censored += other.censored;
  immortal += other.immortal;
  mission_failures += other.mission_failures;
  histogram.add(other.histogram);
  sum.add(other.sum);
  sum_of_squares.add(other.sum_of_squares);
  counters.resize(std::max(counters.size(), other.counters.size()));
  for (std::size_t i = 0; i < other.counters.size(); ++i) counters[i] += other.counters[i];
  if (other.events.empty()) return;
  const auto added = events.insert(events.end(), other.events.begin(), other.events.end());
  std::inplace_merge(events.begin(), added, events.end(),
                     [](const TraceEvent& a, const TraceEvent& b) { return a.trial < b.trial; });
}

}  // namespace upsetmc::kernels
