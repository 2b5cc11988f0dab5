#include "results/stats/ks.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>

#include "kernels/core/random.hpp"
#include "support/studies.hpp"

namespace upsetmc::stats {
namespace {

std::vector<double> even_grid(int points, double end = 1) {
  std::vector<double> grid;
  for (int i = 1; i <= points; ++i) grid.push_back(end * i / points);
  return grid;
}

/// Fails at once, never, or after an exponential time.
struct MixedCurve : model::LifetimeCurve {
  MixedCurve(double first, double last, double speed) : at_once(first), ever(last), rate(speed) {}
  double unreliability(double hours) const override {
    return at_once - (ever - at_once) * std::expm1(-rate * hours);
  }
  double mttf() const override { return ever < 1 ? kernels::never : (1 - at_once) / rate; }
  double eventual_failure() const override { return ever; }

  double at_once, ever, rate;
};

struct Experiment {
  std::size_t trials;
  double horizon;
  double at_once;
  double ever;
  double wrong_rate;
};

/// The largest gap between the p-values' distribution and the uniform one, times sqrt(runs).
double distance_from_uniform(const Experiment& experiment, double rate) {
  constexpr std::uint64_t runs = 400;
  std::vector<double> p_values;
  std::vector<double> hours(experiment.trials);
  for (std::uint64_t seed = 0; seed < runs; ++seed) {
    kernels::Draws random({seed});
    for (double& time : hours) {
      const double fate = random.uniform();
      time = fate < experiment.at_once ? 0
             : fate < experiment.ever  ? random.exponential()
                                       : kernels::never;
    }
    kernels::Tally tally{.horizon_hours = experiment.horizon};
    tally.record(hours);
    p_values.push_back(
        testing::ks_p_value(tally, MixedCurve(experiment.at_once, experiment.ever, rate)));
  }
  std::sort(p_values.begin(), p_values.end());
  double gap = 0;
  for (std::size_t i = 0; i < runs; ++i) {
    gap = std::max(gap, std::abs(p_values[i] - (static_cast<double>(i) + 0.5) / runs));
  }
  return gap * std::sqrt(runs);
}

}  // namespace

TEST_CASE("on a fine grid the p-value is the classical one") {
  // One sample: P(D >= d) = 2 (1 - d). Ten: the tabulated 5% point is 0.40925.
  CHECK(KsNull(1, even_grid(100000)).p_value(0.8) == Approx(0.4).epsilon(1e-3));
  CHECK(KsNull(10, even_grid(100000)).p_value(0.40925) == Approx(0.05).epsilon(1e-3));
  CHECK(KsNull(10, even_grid(100000)).critical_value(0.05) == Approx(0.40925).epsilon(1e-3));
  // Kolmogorov's limit, which the stand-in sample of 1,000 undershoots by 3%.
  CHECK(KsNull(1'000'000'000'000, even_grid(100000)).p_value(1.3581e-6) ==
        Approx(0.05).epsilon(0.04));
}

TEST_CASE("watched at one point, the p-value is binomial") {
  // Ten coins: at most 2 heads or at least 8.
  CHECK(KsNull(10, {0.5}).p_value(0.3) == Approx(112.0 / 1024));
  // One failure where a hundredth was expected, at any sample size.
  for (const double trials : {1e3, 1e15}) {
    const KsNull null(static_cast<std::uint64_t>(trials), {0.01 / trials});
    CHECK(null.p_value(0.99 / trials) == Approx(-std::expm1(-0.01)).epsilon(1e-4));
    CHECK(null.p_value(0.01 / trials) == Approx(1));
  }
  // Nearly everything fails at once: 1,000 survivors expected, 1,064 seen, two standard errors.
  CHECK(KsNull(1'000'000'000, {1 - 1e-6, 1}).p_value(64e-9) == Approx(0.044).epsilon(0.1));
  CHECK(KsNull(100, {0.0}).p_value(0.01) == 0);
}

TEST_CASE("p-values are uniform when the model is right, and not when it is wrong") {
  // 1.95 is Kolmogorov's 0.1% point: a false alarm once in 200 over the five experiments.
  const Experiment experiment =
      GENERATE(Experiment{3, kernels::never, 0, 1, 3}, Experiment{50, 0.7, 0, 1, 1.5},
               Experiment{20000, kernels::never, 0, 1, 1.02}, Experiment{5000, 0.01, 0, 1, 1.3},
               Experiment{3000, kernels::never, 0.2, 0.7, 1.15});
  CAPTURE(experiment.trials);
  CHECK(distance_from_uniform(experiment, 1) < 1.95);
  CHECK(distance_from_uniform(experiment, experiment.wrong_rate) > 1.95);
}

TEST_CASE("Holm's procedure stops at the first p-value that passes") {
  CHECK(holm_rejections(std::vector{0.03, 0.001, 0.04, 0.016}, 0.05) ==
        std::vector{false, true, false, true});
}

}  // namespace upsetmc::stats
