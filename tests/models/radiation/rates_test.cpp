#include "models/radiation/exact/rates.hpp"

#include <numbers>

#include "models/radiation/exact/neutrons.hpp"
#include "support.hpp"

namespace upsetmc::radiation {
namespace {

using std::numbers::pi;

TEST_CASE("the chords of a box have the moments of any convex body") {
  for (const double side : {0.01, 0.3, 1.0, 4.0, 70.0, 3000.0}) {
    const Box box{side, 1};
    constexpr double step = 2e-3;
    double mean = 0;
    double fourth = 0;
    for (int i = 0; i < 12'000; ++i) {
      const double length = box.diagonal() * std::exp(-(i + 0.5) * step);
      const double above = box.chords_above(length) * length * step;
      mean += above;
      fourth += 4 * length * length * length * above;
    }
    const double volume = side * side;
    const double surface = 2 * side * side + 4 * side;
    INFO(side);
    CHECK_THAT(mean, WithinRel(4 * volume / surface, 1e-5));                     // Cauchy.
    CHECK_THAT(fourth, WithinRel(12 * volume * volume / (pi * surface), 1e-4));  // Hostinsky.
  }
}

// Above every threshold the flux is F = L^-p, so the rate is the mean shadow times the p-th moment
// of the chord over the depth, times the mean of the threshold to the power -p.
TEST_CASE("a power-law spectrum gives the rate that follows from those moments") {
  const Weibull curve{0, 20, 8, 9};
  const auto rate = [&](double power) {
    const std::vector<double> let{1e-3, 1e7};
    const std::vector<double> flux{std::pow(let[0], -power), std::pow(let[1], -power)};
    return ion_rate(from_integral(let, flux), curve, 2).per_hour;
  };
  const double volume = 18;
  CHECK_THAT(rate(1), WithinRel(volume / 2 / 20 * std::tgamma(1 - 1.0 / 8), 2e-4));
  CHECK_THAT(rate(4), WithinRel(3 * volume * volume / pi / 16 / 160'000 * std::tgamma(0.5), 1e-3));
}

TEST_CASE("finer steps change the integral by less than the check of the simulation allows") {
  // With a knee as sharp as that of iron.
  const std::vector<double> let{0.01, 1, 27, 29, 100};
  const std::vector<double> flux{1e5, 1, 3e-4, 1e-6, 1e-9};
  const Spectrum spectrum = from_integral(let, flux);
  for (const Weibull& curve :
       {Weibull{1, 20, 1.5, 2000}, {0, 5, 0.4, 1}, {45, 0.01, 1, 2}, {10, 30, 10, 0.01}}) {
    constexpr Resolution fine{0.002, 0.002};
    const double expected =
        curve.saturation *
        flux_above_threshold(effective_spectrum(spectrum, {std::sqrt(curve.saturation), 1}, fine),
                             curve, fine);
    CHECK_THAT(ion_rate(spectrum, curve, 1).per_hour, WithinRel(expected, 1e-3));
  }
}

TEST_CASE("protons give the integral of cross-section times flux") {
  // A flat 2 /cm2/h/MeV up to 100 MeV, under 1 - exp(-(E - 30)/10).
  const std::vector<double> energy{1, 100};
  const std::vector<double> density{2, 2};
  const Spectrum spectrum = from_differential(energy, density);
  CHECK_THAT(proton_rate(spectrum, Weibull{30, 10, 1, 3}).per_hour,
             WithinRel(6 * (70 + 10 * std::expm1(-7)), 1e-6));
  // By SciPy's quad.
  CHECK_THAT(proton_rate(spectrum, Bendel{18, 24}).per_hour, WithinRel(1.94947e-09, 1e-4));
}

TEST_CASE("neutrons scale as in the published examples") {
  CHECK_THAT(neutron_flux_factor(0, 2.08), WithinRel(0.9995, 1e-4));
  CHECK_THAT(neutron_flux_factor(1609, 2.76), WithinRel(3.767, 2e-4));
  CHECK_THAT(neutron_flux_factor(4800, 2.08), WithinRel(32.6, 2e-3));

  const std::string study = "[radiation]\nbits = 2e6\nneutrons.altitude = '15748.0315 ft'\n";
  CHECK_THAT(
      field_of(findings_of(study + "neutrons.reference_rate = '500 FIT/Mbit'"), "device_fit"),
      WithinRel(32'600, 2e-3));
  CHECK_THAT(
      field_of(findings_of(study + "neutrons.reference_rate = '1000 FIT/device'"), "device_fit"),
      WithinRel(32'600, 2e-3));
  CHECK_THAT(
      field_of(findings_of(study + "neutrons.cross_section = '1e-14 cm2/bit'"), "fit_per_mbit"),
      WithinRel(129.46 * 32.6, 2e-3));
  const auto by_latitude = findings_of(
      study + "neutrons.reference_rate = '1 FIT/Mbit'\nneutrons.geomagnetic_latitude = '-60°'");
  CHECK_THAT(field_of(by_latitude, "rigidity_gv"), WithinRel(14.9 / 16, 1e-9));
  CHECK_THAT(by_latitude.notes.at(0), Contains("approximate cut-off"));
}

}  // namespace
}  // namespace upsetmc::radiation
