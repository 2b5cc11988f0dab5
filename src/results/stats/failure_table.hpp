#pragma once

#include <cstdint>
#include <vector>

#include "kernels/core/tally.hpp"

namespace upsetmc::stats {

/// A histogram as it is stored: counts[i] failures in [edges[i], edges[i + 1]). It starts at 0 and
/// ends at the horizon, if there is one. Each run of empty bins is joined into one.
struct FailureTable {
  std::vector<double> edges;
  std::vector<std::uint64_t> counts;
};

FailureTable failure_table(const kernels::Tally& tally);

/// Where the sample's mean must lie, from the bins alone. The upper end is infinite if a trial was
/// censored.
struct MeanBracket {
  double lower = 0;
  double upper = 0;
};

MeanBracket mean_bracket(const FailureTable& table, const kernels::Tally& tally);

}  // namespace upsetmc::stats
