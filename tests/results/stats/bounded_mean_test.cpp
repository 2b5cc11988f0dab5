#include "results/stats/bounded_mean.hpp"

#include <catch2/catch.hpp>

#include "kernels/core/fixed_sum.hpp"
#include "kernels/core/random.hpp"

namespace upsetmc {
namespace {

TEST_CASE("a bounded mean of 0s and 1s has nearly Clopper and Pearson's interval") {
  for (const std::uint64_t hits : {1, 7, 300, 50'000, 99'990}) {
    const auto sum = static_cast<double>(hits);
    const stats::Estimate mean = stats::bounded_mean(sum, sum, 100'000, 0.95);
    const stats::Estimate share = stats::proportion(hits, 100'000, 0.95);
    CHECK(mean.low.value_or(0) == Approx(share.low.value_or(1)).epsilon(1e-4));
    CHECK(mean.high.value_or(0) == Approx(share.high.value_or(1)).epsilon(1e-4));
  }
}

TEST_CASE("a bounded mean's interval covers when the sample mostly misses what matters") {
  // Each value is 1e-6, or 1 once in 1,000, and a sample holds 500.
  kernels::Draws draws({1});
  constexpr double truth = 1e-3 + 0.999e-6;
  int covered = 0, covered_by_standard_errors = 0;
  for (int sample = 0; sample < 400; ++sample) {
    double sum = 0, squares = 0;
    for (int trial = 0; trial < 500; ++trial) {
      const double value = draws.uniform() < 1e-3 ? 1 : 1e-6;
      sum += value;
      squares += value * value;
    }
    const stats::Estimate mean = stats::bounded_mean(sum, squares, 500, 0.95);
    covered += mean.low <= truth && truth <= mean.high ? 1 : 0;
    const double reach = 2 * mean.std_error.value_or(0);
    covered_by_standard_errors += std::abs(sum / 500 - truth) < reach ? 1 : 0;
  }
  // At a coverage of 95%, a false alarm would come once in 10,000.
  CHECK(covered > 362);
  CHECK(covered_by_standard_errors < 362);
}

TEST_CASE("binomial p-values are twice the smaller tail") {
  CHECK(stats::binomial_p_value(1, 10, 0.5) == Approx(2 * 11.0 / 1024));
  CHECK(stats::binomial_p_value(10, 10, 0.5) == Approx(2.0 / 1024));
  CHECK(stats::binomial_p_value(50'009'800, 100'000'000, 0.5) == Approx(0.05).epsilon(1e-3));
  CHECK(stats::binomial_p_value(1, 10, 0) == 0);
}

TEST_CASE("fixed sums keep tiny terms, and add in any order") {
  kernels::Tally one, other;
  for (const double term : {3e-40, 1e-45, 7e-41}) kernels::fixed_sum::add(one, 2, term);
  for (const double term : {7e-41, 3e-40, 1e-45}) kernels::fixed_sum::add(other, 2, term);
  CHECK(one == other);
  CHECK(kernels::fixed_sum::value(one, 2) * 1e40 == Approx(3.70001).epsilon(1e-14));
  kernels::fixed_sum::add(one, 2, 1234567.25);
  CHECK(kernels::fixed_sum::value(one, 2) == 1234567.25);
}

}  // namespace
}  // namespace upsetmc
