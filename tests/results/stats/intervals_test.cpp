#include "results/stats/intervals.hpp"

#include <catch2/catch.hpp>
#include <cmath>

#include "results/stats/failure_table.hpp"

namespace upsetmc::stats {

TEST_CASE("a binomial interval's ends leave the stated tail") {
  const auto at_most = [](int hits, int trials, double p) {
    double term = std::pow(1 - p, trials);
    double total = term;
    for (int k = 1; k <= hits; ++k) total += term *= (trials - k + 1.0) / k * p / (1 - p);
    return total;
  };
  const Estimate share = proportion(3, 40, 0.95);
  CHECK(at_most(3, 40, share.high.value()) == Approx(0.025).epsilon(1e-9));
  CHECK(at_most(2, 40, share.low.value()) == Approx(0.975).epsilon(1e-9));
}

TEST_CASE("no failures give a one-sided bound and no standard error") {
  const Estimate share = proportion(0, 1'000'000, 0.95);
  CHECK(share.value == 0);
  CHECK_FALSE(share.std_error);
  CHECK(share.high.value() == Approx(2.99573e-6).epsilon(1e-5));
}

TEST_CASE("the interval holds up to the limit on trials") {
  // The Poisson limits for one event.
  const Estimate rare = proportion(1, 1'000'000'000'000'000, 0.95);
  CHECK(rare.low.value() * 1e15 == Approx(0.0253178).epsilon(1e-3));
  CHECK(rare.high.value() * 1e15 == Approx(5.571643).epsilon(1e-3));
  // Either side of the switch to the normal expansion.
  for (const std::uint64_t trials : {3'000'000ULL, 1'000'000'000'000ULL}) {
    const Estimate below = proportion(999'998, trials, 0.99);
    const Estimate above = proportion(1'000'001, trials, 0.99);
    CHECK(*below.high - *below.value == Approx(*above.high - *above.value).epsilon(1e-5));
    CHECK(*below.low - *below.value == Approx(*above.low - *above.value).epsilon(1e-5));
  }
}

TEST_CASE("the mean has Student's interval, inside the histogram's bracket") {
  kernels::Tally tally;
  tally.record(std::vector<double>{1.001, 2, 3, 4, 4.999});
  const Estimate mean = mean_lifetime(tally, 0.95);
  CHECK(mean.value.value() == Approx(3));
  CHECK(mean.std_error.value() == Approx(std::sqrt((2 + 2 * 1.999 * 1.999) / 20)));
  CHECK(mean.high.value() == Approx(3 + 2.776445 * *mean.std_error));
  const MeanBracket bracket = mean_bracket(failure_table(tally), tally);
  CHECK((bracket.lower < 3 && bracket.upper > 3 && bracket.upper - bracket.lower < 3.0 / 256));
}

TEST_CASE("a spread below the rounding of the sums still gives an interval that holds") {
  kernels::Tally tally;
  tally.record(std::vector<double>{1e12, 1e12 + 1, 1e12 + 2, 1e12 + 3});
  const Estimate mean = mean_lifetime(tally, 0.95);
  CHECK(mean.std_error.value() >= std::sqrt(5.0 / 12));
  CHECK(mean.std_error.value() < 1e5);
}

TEST_CASE("a censored sample gives no mean") {
  kernels::Tally tally{.horizon_hours = 10};
  tally.record(std::vector<double>{7, 8, 9, 50});
  CHECK(restricted_mean(tally, 0.95).value.value() == Approx(8.5));
  CHECK(restricted_mean(tally, 0.95).std_error.value() == Approx(std::sqrt(5.0 / 12)));
  const Estimate mean = mean_lifetime(tally, 0.95);
  CHECK((!mean.value && !mean.high && mean.low.value() < 8.5));
  tally.record(std::vector<double>{kernels::never});
  CHECK(mean_lifetime(tally, 0.95).value == kernels::never);
}

}  // namespace upsetmc::stats
