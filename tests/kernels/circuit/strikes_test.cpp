#include "kernels/circuit/strikes.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>
#include <utility>

#include "models/circuit/support.hpp"

// Each chi-square test rejects at 1e-5, so all of them raise a false alarm in 10,000 runs.
namespace upsetmc::circuit::test {
namespace {

using kernels::circuit::Hit;
using kernels::circuit::pass_trials;
using kernels::circuit::StrikeLaw;
using kernels::circuit::Target;

constexpr double alarm = 1e-5;

template <class OnHit, class OnPass>
void draw_passes(const std::vector<Target>& targets, const StrikeLaw& law, std::uint32_t cycles,
                 int passes, OnHit on_hit, OnPass on_pass) {
  const kernels::circuit::TargetLine line(targets, law);
  kernels::circuit::Strikes strikes(line, cycles, {{7}});
  bool ordered = true;
  for (int pass = 0; pass < passes; ++pass) {
    strikes.begin_pass();
    std::array<std::int64_t, 3> last{-1, 0, 0};
    for (Hit hit = strikes.next(); hit.cycle < cycles; hit = strikes.next()) {
      const std::array<std::int64_t, 3> place{hit.cycle, hit.target, hit.lane};
      ordered = ordered && last < place;
      last = place;
      on_hit(hit);
    }
    on_pass();
  }
  CHECK(ordered);
}

const std::vector<Target> three_targets{{1, true}, {0.4, false}, {2.5, true}};

/// How often each subset of the 3 targets in 2 cycles took effect.
std::vector<double> subset_counts(const StrikeLaw& law) {
  std::vector<double> counts(64);
  std::array<unsigned, pass_trials> subsets{};
  draw_passes(
      three_targets, law, 2, 1000,
      [&](Hit hit) {
        subsets[hit.lane] |= (hit.takes_effect ? 1U : 0U) << (3 * hit.cycle + hit.target);
      },
      [&] {
        for (unsigned& subset : subsets) ++counts[std::exchange(subset, 0)];
      });
  return counts;
}

std::vector<double> independent_subsets(double rate, double latching = 1) {
  std::vector<double> chances(64, 1.0);
  for (unsigned subset = 0; subset < 64; ++subset) {
    for (unsigned pair = 0; pair < 6; ++pair) {
      const Target& target = three_targets[pair % 3];
      const double p = rate * target.weight * (target.gate ? latching : 1);
      chances[subset] *= ((subset >> pair) & 1U) != 0 ? p : 1 - p;
    }
  }
  return chances;
}

/// `shares` need not add up to 1. A count where the share is 0 gives a p-value of 0.
double fit_p_value(const std::vector<double>& counts, const std::vector<double>& shares) {
  const double scale = std::accumulate(counts.begin(), counts.end(), 0.0) /
                       std::accumulate(shares.begin(), shares.end(), 0.0);
  double statistic = 0;
  double freedom = -1;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (shares[i] == 0 && counts[i] > 0) return 0;
    if (shares[i] == 0) continue;
    statistic += std::pow(counts[i] - scale * shares[i], 2) / (scale * shares[i]);
    freedom += 1;
  }
  return chi_square_p_value(statistic, freedom);
}

}  // namespace

TEST_CASE("hits are independent, each with probability rate × weight") {
  const std::vector<double> counts = subset_counts({.rate = 0.2});
  CHECK(fit_p_value(counts, independent_subsets(0.2)) > alarm);
  CHECK(fit_p_value(counts, independent_subsets(0.204)) < alarm);
  CHECK(fit_p_value(subset_counts({.rate = 0.4}), independent_subsets(0.4)) > alarm);
}

TEST_CASE("the latching probability thins the hits on gates alone") {
  const std::vector<double> counts = subset_counts({.rate = 0.3, .latching = 0.6});
  CHECK(fit_p_value(counts, independent_subsets(0.3, 0.6)) > alarm);
  CHECK(fit_p_value(counts, independent_subsets(0.3 * 0.6)) < alarm);
}

TEST_CASE("the conditional engine draws the same law without its empty slice") {
  const std::vector<double> counts = subset_counts({StrikeLaw::Kind::at_least_one, 0.2});
  for (const double rate : {0.2, 0.204}) {
    std::vector<double> shares = independent_subsets(rate);
    shares[0] = 0;
    CHECK((fit_p_value(counts, shares) > alarm) == (rate == 0.2));
  }
}

TEST_CASE("exactly two faults are different pairs, drawn one after the other by weight") {
  const std::vector<double> counts = subset_counts({.kind = StrikeLaw::Kind::exactly, .faults = 2});
  std::vector<double> in_turn(64);
  std::vector<double> by_product(64);
  for (unsigned first = 0; first < 6; ++first) {
    for (unsigned second = 0; second < 6; ++second) {
      if (first == second) continue;
      const double a = three_targets[first % 3].weight;
      const double b = three_targets[second % 3].weight;
      in_turn[1U << first | 1U << second] += a * b / (7.8 - a);
      by_product[1U << first | 1U << second] += a * b;
    }
  }
  CHECK(fit_p_value(counts, in_turn) > alarm);
  CHECK(fit_p_value(counts, by_product) < alarm);
}

TEST_CASE("rare hits fall on cells by weight, and evenly on cycles and lanes") {
  const StrikeLaw law =
      GENERATE(StrikeLaw{.rate = 1e-6}, StrikeLaw{StrikeLaw::Kind::at_least_one, 1e-30});
  std::vector<Target> targets;
  std::vector<double> weights;
  for (int i = 0; i < 300; ++i) {
    weights.push_back(1 + i % 7 * (i % 5));
    targets.push_back({weights.back(), true});
  }
  std::vector<double> by_target(300), by_cycle(50), by_lane(pass_trials);
  draw_passes(
      targets, law, 50, 2000,
      [&](Hit hit) {
        ++by_target[hit.target];
        ++by_cycle[hit.cycle];
        ++by_lane[hit.lane];
      },
      [] {});
  CHECK(fit_p_value(by_target, weights) > alarm);
  CHECK(fit_p_value(by_target, std::vector(300, 1.0)) < alarm);
  CHECK(fit_p_value(by_cycle, std::vector(50, 1.0)) > alarm);
  CHECK(fit_p_value(by_lane, std::vector(pass_trials, 1.0)) > alarm);
}

TEST_CASE("the ends of the range: never, always, and every pair of the slice") {
  CHECK(subset_counts({.rate = 0})[0] == 1000 * pass_trials);
  CHECK(subset_counts({.rate = 1e-150})[0] == 1000 * pass_trials);
  CHECK(subset_counts({.rate = 2.5})[63] == 1000 * pass_trials);
  CHECK(subset_counts({.kind = StrikeLaw::Kind::exactly, .faults = 6})[63] == 1000 * pass_trials);
}

}  // namespace upsetmc::circuit::test
