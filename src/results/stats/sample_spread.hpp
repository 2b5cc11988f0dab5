#pragma once

#include <span>

#include "results/stats/intervals.hpp"

// What a sample of values says of their distribution. The intervals are those for independent
// values, and so are cautious for a Latin hypercube.
namespace upsetmc::stats {

/// With Student's interval, for at least two values that are not negative.
Estimate sample_mean(std::span<const double> values, double confidence);

/// The quantile at `probability`, with an interval between order statistics. An end that lies
/// beyond the sample is left empty.
Estimate sample_quantile(std::span<const double> ascending, double probability, double confidence);

/// Spearman's coefficient, with Bonett and Wright's interval. Empty if either side is constant.
Estimate rank_correlation(std::span<const double> x, std::span<const double> y, double confidence);

}  // namespace upsetmc::stats
