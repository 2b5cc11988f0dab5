#include "results/stats/survival.hpp"

#include <catch2/catch.hpp>
#include <cmath>

namespace upsetmc::stats {

TEST_CASE("the mean of a survival function does not depend on where the search begins") {
  const double typical = GENERATE(1e-20, 1.0, 1e20);
  CHECK(mean_of_survival([](double t) { return std::exp(-t / 3); }, {typical}) ==
        Approx(3).epsilon(1e-11));
}

TEST_CASE("the mean of a survival function takes in an early fall and a long tail") {
  const auto mixed = [](double t) { return 0.999999 * std::exp(-t) + 1e-6 * std::exp(-t / 1e7); };
  const double typical = GENERATE(1.0, 1e7);
  CHECK(mean_of_survival(mixed, {typical}) == Approx(10.999999).epsilon(1e-11));
}

TEST_CASE("a cumulative hazard keeps its digits at both ends") {
  CHECK(cumulative_hazard(1e-30, 1) == 1e-30);
  CHECK(cumulative_hazard(1, std::exp(-100)) == Approx(100).epsilon(1e-15));
}

}  // namespace upsetmc::stats
