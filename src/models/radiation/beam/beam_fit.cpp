#include "models/radiation/beam/beam_fit.hpp"

#include <algorithm>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/gamma.hpp>

namespace upsetmc::radiation {
namespace {

constexpr double fit_tolerance = 1e-7;

/// The best width and shape for one onset, sought from the best of a grid.
Minimum best_at_onset(const Likelihood& likelihood, double onset_coordinate) {
  constexpr int widths = 16;
  constexpr int shapes = 6;
  const auto deviance = [&](const Coordinates& at) {
    return likelihood.deviance({onset_coordinate, at[1], at[2]}) +
           std::pow(at[0] - onset_coordinate, 2);
  };
  Minimum start{{onset_coordinate, 0, 0}, HUGE_VAL};
  for (int i = 0; i <= widths; ++i) {
    for (int j = 0; j <= shapes; ++j) {
      const Coordinates at{
          onset_coordinate,
          std::lerp(Likelihood::highest[1], Likelihood::lowest[1], 1.0 * i / widths),
          std::lerp(Likelihood::lowest[2], Likelihood::highest[2], 1.0 * j / shapes)};
      start = std::ranges::min(start, Minimum{at, deviance(at)}, {}, &Minimum::value);
    }
  }
  return minimise(deviance, start.at, 1e3 * fit_tolerance);
}

void judge_scatter(BeamFit& fit) {
  std::uint64_t telling = 0;
  for (const BeamRun& run : fit.runs) {
    const double expected = run.exposure * fit.curve(run.x);
    fit.deviance += 2 * (expected - run.upsets +
                         (run.upsets > 0 ? run.upsets * std::log(run.upsets / expected) : 0));
    // An empty run below the onset cannot scatter.
    if (run.upsets > 0 || expected > 0.1) ++telling;
  }
  fit.deviance = std::max(fit.deviance, 0.0);
  constexpr std::uint64_t parameters = 4;
  // With no run to spare the curve should pass through them all. If it cannot, as when the counts
  // fall, its bounds have tied up a parameter, and that leaves one degree of freedom.
  constexpr double chi_square_at_95_percent = 3.84;
  if (telling <= parameters && fit.deviance <= chi_square_at_95_percent) return;
  fit.degrees_of_freedom = std::max(telling, parameters + 1) - parameters;
  const auto freedom = static_cast<double>(fit.degrees_of_freedom);
  fit.p_value = boost::math::gamma_q(freedom / 2, fit.deviance / 2);
  fit.scatter = std::sqrt(std::max(fit.deviance / freedom, 1.0));
}

void judge_coverage(BeamFit& fit) {
  const double allowed = fit.best.value + std::pow(fit.critical_root(0.975), 2);
  double lowest = fit.curve.onset;
  double highest = fit.curve.onset;
  for (const Minimum& other : fit.ridge) {
    if (other.value > allowed) continue;
    lowest = std::min(lowest, fit.likelihood.curve(other.at).onset);
    highest = std::max(highest, fit.likelihood.curve(other.at).onset);
  }
  if (lowest < highest / 2) fit.loose_onset = lowest;

  const auto if_doubled = [&](const Coordinates& at) {
    return fit.likelihood.deviance(at, [&](const Weibull&) { return 2 * fit.curve.saturation; });
  };
  fit.saturates =
      fit.levels_off() && minimise(if_doubled, fit.best.at, 1e3 * fit_tolerance).value > allowed;
}

}  // namespace

BeamFit::BeamFit(std::vector<BeamRun> all_runs)
    : runs(std::move(all_runs)), likelihood(runs), best{{}, HUGE_VAL} {
  for (const double gap : {1.0, 0.75, 0.55, 0.3, 0.15, 0.05, 1e-2, 1e-3, 1e-5}) {
    ridge.push_back(best_at_onset(likelihood, std::log(gap)));
    const Minimum freed = minimise([&](const Coordinates& at) { return likelihood.deviance(at); },
                                   ridge.back().at, fit_tolerance);
    // Of curves that fit equally well, that with the lowest onset is kept, as the cautious one.
    if (ridge.size() == 1 || freed.value < best.value - 1e3 * fit_tolerance) best = freed;
  }
  curve = likelihood.scaled_curve(best.at);
  judge_scatter(*this);
  judge_coverage(*this);
}

double BeamFit::critical_root(double probability) const {
  if (scatter == 1) return quantile(boost::math::normal(), probability);
  return scatter *
         quantile(boost::math::students_t(static_cast<double>(degrees_of_freedom)), probability);
}

}  // namespace upsetmc::radiation
