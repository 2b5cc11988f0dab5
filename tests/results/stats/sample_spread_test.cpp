#include "results/stats/sample_spread.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <numeric>
#include <random>
#include <vector>

namespace upsetmc::stats {
namespace {

TEST_CASE("a quantile's interval has the tabulated order statistics") {
  std::vector<double> values(100);
  std::iota(values.begin(), values.end(), 1);
  const Estimate median = sample_quantile(values, 0.5, 0.95);
  CHECK(median.value == 50.5);
  CHECK(median.low == 40);
  CHECK(median.high == 61);
  // All of 20 values lie below the 95th percentile 36% of the time.
  CHECK_FALSE(sample_quantile(std::span(values).first(20), 0.95, 0.95).high);
}

TEST_CASE("the intervals of a sample cover the truth, and not a wrong value") {
  // Each interval misses at most 5% of the time, so over 40 misses in 400 has a chance of 1e-5.
  std::mt19937_64 random(1);
  const auto misses = [](const Estimate& estimate, double truth) {
    return estimate.low > truth || estimate.high < truth ? 1 : 0;
  };
  int of_mean = 0;
  int of_quantile = 0;
  int of_wrong_mean = 0;
  int of_wrong_quantile = 0;
  for (int round = 0; round < 400; ++round) {
    std::vector<double> values(200);
    for (double& value : values) value = static_cast<double>(random() >> 11U) * 0x1p-53;
    std::sort(values.begin(), values.end());
    const Estimate mean = sample_mean(values, 0.95);
    const Estimate quantile = sample_quantile(values, 0.95, 0.95);
    of_mean += misses(mean, 0.5);
    of_quantile += misses(quantile, 0.95);
    of_wrong_mean += misses(mean, 0.55);
    of_wrong_quantile += misses(quantile, 0.9);
  }
  CHECK(of_mean <= 40);
  CHECK(of_quantile <= 40);
  CHECK(of_wrong_mean > 40);
  CHECK(of_wrong_quantile > 40);
}

TEST_CASE("a rank correlation shares places among equal values") {
  const std::vector<double> x{1, 2, 3, 4, 5};
  // The places of y are 1, 2, 3.5, 5 and 3.5.
  CHECK(rank_correlation(x, std::vector<double>{5, 6, 7, 8, 7}, 0.95).value.value_or(0) ==
        Approx(8 / std::sqrt(10 * 9.5)));
  CHECK(rank_correlation(x, std::vector<double>{9, 7, 2, 1, 0}, 0.95).value == -1);
  CHECK_FALSE(rank_correlation(x, std::vector<double>(5, 1), 0.95).value);
}

}  // namespace
}  // namespace upsetmc::stats
