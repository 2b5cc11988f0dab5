#include "results/stats/failure_table.hpp"

#include <algorithm>

namespace upsetmc::stats {

FailureTable failure_table(const kernels::Tally& tally) {
  using kernels::Histogram;
  FailureTable table{{0.0}, {}};
  const auto extend_to = [&](double edge, std::uint64_t count) {
    if (edge <= table.edges.back()) return;
    table.edges.push_back(edge);
    table.counts.push_back(count);
  };
  for (const Histogram::Bin& bin : tally.histogram.bins()) {
    extend_to(Histogram::lower_edge(bin.index), 0);
    extend_to(std::min(Histogram::lower_edge(bin.index + 1), tally.horizon_hours), bin.count);
  }
  if (tally.horizon_hours != kernels::never) extend_to(tally.horizon_hours, 0);
  if (table.counts.empty()) extend_to(1, 0);
  return table;
}

MeanBracket mean_bracket(const FailureTable& table, const kernels::Tally& tally) {
  if (tally.immortal > 0) return {kernels::never, kernels::never};
  const auto trials = static_cast<double>(tally.trials);
  MeanBracket bracket;
  for (std::size_t i = 0; i < table.counts.size(); ++i) {
    const double share = static_cast<double>(table.counts[i]) / trials;
    bracket.lower += share * table.edges[i];
    bracket.upper += share * table.edges[i + 1];
  }
  if (tally.censored == 0) return bracket;
  return {bracket.lower + static_cast<double>(tally.censored) / trials * tally.horizon_hours,
          kernels::never};
}

}  // namespace upsetmc::stats
