#include <fmt/format.h>

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/poisson_distribution.hpp>

#include "models/radiation/beam/rate_profile.hpp"
#include "models/radiation/exact/rates.hpp"
#include "support.hpp"

namespace upsetmc::radiation {
namespace {

const Weibull true_curve{1.5, 18, 1.4, 2e-8};

/// With exactly the counts that the curve gives, but for `wobble` up and down in turn.
std::vector<BeamRun> ideal_runs(const std::vector<double>& lets, double exposure,
                                double wobble = 0) {
  std::vector<BeamRun> runs;
  for (const double let : lets) {
    wobble = -wobble;
    runs.push_back({let, exposure, std::round(exposure * true_curve(let) * (1 + wobble))});
  }
  return runs;
}

findings::Findings fitted(const std::string& csv) {
  return findings_of(ion_study,
                     {"radiation.ions.weibull=unset", "radiation.ions.beam=runs.csv",
                      "radiation.ions.beam_bits=1e6"},
                     {{"runs.csv", csv}});
}

std::string csv_of(const std::vector<BeamRun>& runs) {
  std::string csv = "LET (MeV cm2/mg),Fluence (/cm2),Upsets\n";
  for (const BeamRun& run : runs)
    csv += fmt::format("{},{},{}\n", run.x, run.exposure / 1e6, run.upsets);
  return csv;
}

const std::vector<double> usual_lets{1, 2.5, 4, 8, 15, 30, 45, 60, 90};

TEST_CASE("the fit finds the curve behind the runs") {
  const BeamFit fit(ideal_runs(usual_lets, 1e15));
  CHECK_THAT(fit.curve.onset, WithinRel(1.5, 1e-3));
  CHECK_THAT(fit.curve.width, WithinRel(18, 1e-3));
  CHECK_THAT(fit.curve.shape, WithinRel(1.4, 1e-3));
  CHECK_THAT(fit.curve.saturation, WithinRel(2e-8, 1e-3));
  CHECK(fit.degrees_of_freedom == 4);
}

TEST_CASE("a run with no upsets bears on the fit") {
  std::vector<BeamRun> runs = ideal_runs({8, 15, 30, 45, 60}, 1e10);
  CHECK(BeamFit(runs).curve.onset < 3);
  runs.push_back({4, 1e13, 0});
  CHECK(BeamFit(runs).curve.onset > 3.9);
}

TEST_CASE("a tilted run counts at its effective LET and fluence, however the log gives them") {
  const std::string flat = "2.5,1e5,0,35\n8,1e5,0,428\n15,1e5,0,975\n";
  const double expected = field_of(
      fitted("LET (MeV cm2/mg),Fluence (/cm2),Tilt (deg),Upsets\n" + flat + "60,1e5,0,1989"));
  CHECK_THAT(field_of(fitted("LET (MeV cm2/mg),Fluence (/cm2),Angle (°),Errors\n" + flat +
                             "30,2e5,-60,1989")),
             WithinRel(expected, 1e-3));
  CHECK_THAT(field_of(fitted("Effective LET (MeV cm2/mg),Fluence (/cm2),Tilt (deg),Upsets\n" +
                             flat + "60,2e5,60,1989")),
             WithinRel(expected, 1e-3));
  CHECK_THAT(
      field_of(fitted("Effective LET (MeV cm2/mg),Effective fluence (/cm2),Tilt (deg),Upsets\n" +
                      flat + "60,1e5,60,1989")),
      WithinRel(expected, 1e-3));
}

TEST_CASE("runs that leave the curve open get a caution and a wider interval") {
  const auto width = [](const findings::Findings& found) {
    return std::log(field_of(found, "upsets_per_bit_day.high") /
                    field_of(found, "upsets_per_bit_day.low"));
  };
  const findings::Findings good = fitted(csv_of(ideal_runs(usual_lets, 1e12)));
  CHECK(cautions_of(good).empty());
  const std::vector<std::pair<std::vector<BeamRun>, std::string>> table{
      {ideal_runs({1, 2.5, 4, 6, 8, 10}, 1e12), "never reach saturation"},
      {ideal_runs({20, 30, 40, 50, 60, 90}, 1e11), "do not pin the onset"},
      {ideal_runs(usual_lets, 1e12, 0.1), "times as much as counting explains"},
      {ideal_runs({2.5, 15, 60}, 1e12), "too few to test"}};
  for (const auto& [runs, caution] : table) {
    const findings::Findings found = fitted(csv_of(runs));
    CHECK_THAT(cautions_of(found), Contains(caution));
    CHECK(width(found) > 1.5 * width(good));
  }
  CHECK_THROWS_WITH(fitted(csv_of(ideal_runs({1, 8, 60}, 1e12))),
                    Contains("3 or more values of the LET"));
}

// With a true coverage of 95%, fewer than 48 of 60 is a false alarm less than once in 10,000. The
// validation campaign does the same for ions, and with errors in the fluence.
TEST_CASE("the interval covers the true rate, and not one that is 30% higher") {
  const std::vector<double> x{0.1, 100};
  const std::vector<double> flux{100, 1e-4};
  const Spectrum spectrum = from_integral(x, flux);
  const double truth = proton_rate(spectrum, true_curve).per_hour;
  boost::random::mt19937_64 random(1);
  int covered = 0;
  int twin_covered = 0;
  for (int test = 0; test < 60; ++test) {
    std::vector<BeamRun> runs = ideal_runs(usual_lets, 3e10);
    for (BeamRun& run : runs) {
      if (run.upsets > 0)
        run.upsets =
            boost::random::poisson_distribution<int>(run.exposure * true_curve(run.x))(random);
    }
    const BeamFit fit(runs);
    const RateProfile profile(fit, spectrum, std::nullopt);
    const auto covers = [&](double rate) {
      const double factor = rate / proton_rate(spectrum, fit.curve).per_hour;
      return profile.factor(fit.critical_root(0.025)) < factor &&
             factor < profile.factor(fit.critical_root(0.975));
    };
    covered += covers(truth) ? 1 : 0;
    twin_covered += covers(1.3 * truth) ? 1 : 0;
  }
  CHECK(covered >= 48);
  CHECK(twin_covered < 48);
}

}  // namespace
}  // namespace upsetmc::radiation
