#include "harness.hpp"
#include "models/catalog/catalog.hpp"
#include "models/interface/plan.hpp"

namespace upsetmc::bench {
namespace {

const std::string ions_in_orbit = R"([radiation]
bits = 4194304
[radiation.ions]
spectrum = "example:radiation/ion-spectrum.csv"
depth = "1 um"
)";
const std::string given_curve = ions_in_orbit + R"(
weibull = { onset = "0.5 MeV cm2/mg", width = "30 MeV cm2/mg", shape = 1, saturation = "2000 um2/bit" }
)";
const std::string fitted_curve = ions_in_orbit + "beam = \"example:radiation/ion-runs.csv\"\n";

/// Reading a [radiation] study works out its rates, and any fit with its interval.
double milliseconds_to_read(const std::string& study) {
  return 1e3 * seconds_per_unit([&] {
           const model::Plan plan({"", "study.toml", {}, {{"study.toml", study}}},
                                  catalog::model_kinds());
           return static_cast<double>(plan.cases().size());
         });
}

std::vector<Row> measure_radiation() {
  return {{"Rate of heavy ions, by the integral", milliseconds_to_read(given_curve), "ms",
           Row::Goal::at_most, 50},
          {"Fit to 12 runs, with its interval", milliseconds_to_read(fitted_curve), "ms",
           Row::Goal::at_most, 2000},
          {"Simulated ion", seconds_per_trial(given_curve) / draw_seconds(), "draws"}};
}

const Group radiation_group("radiation", measure_radiation, false);

}  // namespace
}  // namespace upsetmc::bench
