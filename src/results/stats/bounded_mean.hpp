#pragma once

#include <cstdint>

#include "results/stats/intervals.hpp"

namespace upsetmc::stats {

/// The mean of values from 0 to 1, such as a probability that each trial adds. The interval is
/// Gaffke's, as a gamma law of the same mean and variance. Its upper limit allows for a value of 1
/// that the sample has missed, so it suits values that are very skewed. For values that are all 0
/// or 1 it is close to Clopper and Pearson's.
Estimate bounded_mean(double sum, double sum_of_squares, std::uint64_t trials, double confidence);

/// The two-sided p-value of so many hits, if each trial hits with this probability.
double binomial_p_value(std::uint64_t hits, std::uint64_t trials, double probability);

}  // namespace upsetmc::stats
