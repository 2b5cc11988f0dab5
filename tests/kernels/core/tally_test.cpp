#include "kernels/core/tally.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>

#include "kernels/core/random.hpp"
#include "support/studies.hpp"

namespace upsetmc::kernels {

TEST_CASE("an exact sum does not depend on the order") {
  Draws random({1});
  std::vector<long double> values(1000);
  for (long double& value : values) {
    value = std::ldexp(random.uniform() * 1.0L, static_cast<int>(random.below(4000)) - 2000);
  }
  ExactSum forward;
  for (const long double value : values) forward.add(value);
  std::reverse(values.begin(), values.end());
  std::array<ExactSum, 2> halves;
  for (const long double value : values) halves.at(random.below(2)).add(value);
  halves[0].add(halves[1]);
  CHECK(halves[0] == forward);

  ExactSum small_after_large;
  small_after_large.add(0x1p63L);
  for (int i = 0; i < 1024; ++i) small_after_large.add(0x1p-10L);
  CHECK(small_after_large.value() == 0x1p63L + 1);
}

TEST_CASE("a tally sorts lifetimes into failures, survivors and immortals") {
  Tally tally{.mission_hours = 2, .horizon_hours = 10};
  tally.record(std::vector<double>{0, 1, 2, 3, 10, 11, never, 1, 1});
  CHECK(tally.trials == 9);
  CHECK(tally.censored == 3);
  CHECK(tally.immortal == 1);
  CHECK(tally.mission_failures == 5);
  CHECK(tally.sum.value() == 8);
  CHECK(tally.sum_of_squares.value() == 16);
  CHECK(tally.histogram.bins() == std::vector<Histogram::Bin>{{0, 1},
                                                              {Histogram::bin_of(1), 3},
                                                              {Histogram::bin_of(2), 1},
                                                              {Histogram::bin_of(3), 1}});
}

TEST_CASE("lifetimes at the ends of a double's range keep their squares") {
  for (const double hours : {1e-300, 1e300}) {
    Tally tally;
    tally.record(std::vector<double>(64, hours));
    CHECK(static_cast<double>(std::sqrt(tally.sum_of_squares.value() / 64) / hours) == Approx(1));
  }
}

TEST_CASE("a lifetime that is not one is a bug, wherever it lies in a batch") {
  for (const double bad : {-1.0, std::nan("")}) {
    for (const std::size_t place : {0U, 13U, 66U}) {
      std::vector<double> hours(67, 1.0);
      hours[place] = bad;
      CHECK_THROWS_AS(Tally().record(hours), std::logic_error);
    }
  }
}

TEST_CASE("the same lifetimes give the same tally on every instruction set") {
  std::vector<double> hours(5008);
  Stream({1}).fill_exponential(hours);
  hours.resize(5003);
  for (const double horizon : {never, 1.5}) {
    std::vector<Tally> tallies;
    for (const std::string& isa : available_isas()) {
      const testing::UsingIsa chosen(isa);
      tallies.emplace_back(Tally{.mission_hours = 1, .horizon_hours = horizon}).record(hours);
      CHECK(tallies.back() == tallies.front());
    }
    const auto by = [&](double time) {
      return static_cast<std::uint64_t>(
          std::ranges::count_if(hours, [&](double one) { return one <= time; }));
    };
    CHECK(tallies[0].mission_failures == by(1));
    CHECK(tallies[0].failures() == by(horizon));
  }
}

TEST_CASE("counts pass 2^32") {
  Tally tally;
  tally.record(std::vector<double>(16, 3.0));
  for (int doubling = 0; doubling < 32; ++doubling) tally.add(Tally(tally));
  CHECK(tally.trials == std::uint64_t{1} << 36U);
  CHECK(tally.histogram.bins().at(0).count == tally.trials);
  CHECK(tally.sum.value() == 3 * 0x1p36L);
}

}  // namespace upsetmc::kernels
