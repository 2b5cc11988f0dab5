#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <set>

#include "base/text.hpp"
#include "models/radiation/read/read.hpp"

namespace upsetmc::radiation {
namespace {

constexpr std::size_t most_beam_runs = 1000;
constexpr std::uint64_t most_upsets = 1'000'000'000;

double read_fluence(const study::Value& value) {
  const double fluence = value.positive(study::Dimension::fluence);
  if (fluence < 1 || fluence > 1e18) value.refuse("it is outside 1 to 1e18 /cm2", "check its unit");
  return fluence;
}

/// A tilt lengthens each ion's path by 1/cos, and shrinks the area that it sees by cos. A
/// facility's log may have done either sum already.
BeamRun read_ion_run(const study::Table& row) {
  const auto let = row.find("let");
  const auto effective_let = row.find("effective_let");
  const study::Value either_let =
      effective_let ? *effective_let : row.at("let", "\"10 MeV cm2/mg\"");
  const double given_let = either_let.positive(study::Dimension::let);
  double cosine = let ? let->positive(study::Dimension::let) / given_let : 1;
  if (const auto tilt = row.find("tilt")) {
    const double degrees = tilt->quantity(study::Dimension::angle);
    if (std::abs(degrees) > 85)
      tilt->refuse("it is more than 85°", "give the angle from the normal to the die");
    cosine = std::cos(degrees * std::numbers::pi / 180);
  }
  if (cosine > 1.01) either_let.refuse("it is below the run's LET", "check the two columns");
  if (given_let * (effective_let ? cosine : 1) > impossible_let) {
    either_let.refuse("no ion reaches this LET in silicon",
                      "check its unit: 1 MeV cm²/mg is 1000 MeV cm²/g");
  }
  const auto effective_fluence = row.find("effective_fluence");
  return {effective_let ? given_let : given_let / cosine,
          effective_fluence ? read_fluence(*effective_fluence)
                            : read_fluence(row.at("fluence", "\"1e7 /cm2\"")) * cosine};
}

BeamRun read_proton_run(const study::Table& row) {
  const study::Value energy = row.at("energy", "\"60 MeV\"");
  const double mev = energy.positive(study::Dimension::energy) / protons.per_unit;
  if (mev < 0.1 || mev > 1e6) energy.refuse("it is outside 0.1 MeV to 1000 GeV", "check its unit");
  return {mev, read_fluence(row.at("fluence", "\"1e10 /cm2\""))};
}

}  // namespace

std::vector<BeamRun> read_beam_runs(const study::Value& beam, const Particle& particle,
                                    double bits) {
  const std::vector<study::Table> rows =
      particle.is_ion()
          ? beam.rows({"let", "fluence", "upsets", "tilt", "effective_let", "effective_fluence"})
          : beam.rows({"energy", "fluence", "upsets"});
  if (rows.size() > most_beam_runs) {
    beam.refuse("there are more than the limit of 1,000 runs",
                "add up those under the same conditions");
  }
  std::vector<BeamRun> runs;
  std::set<double> with_upsets;
  for (const study::Table& row : rows) {
    BeamRun& run = runs.emplace_back(particle.is_ion() ? read_ion_run(row) : read_proton_run(row));
    run.exposure *= bits;
    run.upsets = static_cast<double>(row.at("upsets", "120").count(0, most_upsets));
    if (run.upsets > 0) with_upsets.insert(run.x);
  }
  if (with_upsets.size() < 3) {
    beam.refuse(
        fmt::format(
            "a curve needs upsets at 3 or more values of the {}, and these runs have them at {}",
            particle.variable, with_upsets.size()),
        "add runs, or give a cautious curve of your own as weibull");
  }
  if (*with_upsets.rbegin() < trifling_let) {
    beam.refuse(fmt::format("the runs with upsets reach only {} {}",
                            readable_number(*with_upsets.rbegin()), particle.unit),
                "check the unit in the heading");
  }
  return runs;
}

}  // namespace upsetmc::radiation
