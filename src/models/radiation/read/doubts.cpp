#include "models/radiation/read/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/radiation/read/read.hpp"

namespace upsetmc::radiation {
namespace {

/// A part of the rate that is worth a word.
constexpr double notable_share = 0.01;

void doubt_ends(const SpaceSource& source, std::vector<std::string>& cautions) {
  const Spectrum& spectrum = source.file->spectrum;
  const UpsetRate& rate = *source.rate;
  const auto caution = [&](const char* end, double x, const char* side) {
    cautions.push_back(
        fmt::format("{} {} at {} {}, where its {} still matter, so the rate may be too low. Extend "
                    "the spectrum to {} values.",
                    source.file->name, end, readable_number(x), source.particle->unit,
                    source.particle->name, side));
  };
  const double beyond =
      spectrum.flux.back() * (rate.largest_cross_section - rate.last_cross_section) +
      source.file->unknown_tail * rate.largest_cross_section;
  if (beyond > notable_share * rate.per_hour) caution("ends", spectrum.x.back(), "higher");
  // The first e-fold stands for what lies before it.
  const double first_flux =
      (spectrum.flux[0] - spectrum.flux[1]) / std::log(spectrum.x[1] / spectrum.x[0]);
  if (first_flux * rate.first_cross_section > notable_share * rate.per_hour)
    caution("begins", spectrum.x.front(), "lower");
}

/// A flux per m2 s sr that is taken per cm2 s, or the reverse, is out by a factor of 796.
void doubt_flux(const SpaceSource& source, std::vector<std::string>& cautions) {
  const Particle& particle = *source.particle;
  const SpectrumFile& file = *source.file;
  if (file.unshielded) {
    cautions.push_back(
        file.name +
        " is the flux outside the spacecraft. CREME96's .TFX file has that behind shielding.");
  }
  // CREME96's files, which alone say whether they have hydrogen, leave no doubt of their units.
  if (file.has_hydrogen || file.spectrum.x.back() <= particle.landmark ||
      file.spectrum.x.front() > 3 * particle.landmark)
    return;
  const double per_second = file.spectrum.above(particle.landmark) * hours_per_second;
  const bool high = per_second > (particle.is_ion() ? 0.05 : 3e4);
  if (!high && per_second > (particle.is_ion() ? 5e-6 : 0.05)) return;
  cautions.push_back(fmt::format(
      "{} has {} {} per cm² and second above {} {}, which is {}. Check its unit: 1 per cm² s is "
      "796 per m² s sr.",
      file.name, readable_number(per_second, 3), particle.name, particle.landmark, particle.unit,
      high ? "as much as in a solar storm" : "less than cosmic rays bring to any orbit"));
}

void doubt_ions(const SpaceSource& source, std::vector<std::string>& cautions) {
  const auto& curve = std::get<Weibull>(source.curve);
  if (!source.fit && curve.onset + curve.width < trifling_let) {
    cautions.push_back(
        fmt::format("The curve for ions saturates near {} MeV cm²/mg, which is far below that of "
                    "any usual device. Check its unit: 1 MeV cm²/mg is 1000 MeV cm²/g.",
                    readable_number(curve.onset + curve.width, 3)));
  }
  constexpr double highest_proton_let = 0.54;
  const double share = source.rate->share_up_to(highest_proton_let);
  const auto has_hydrogen = source.file->has_hydrogen;
  if (share < 0.5 || has_hydrogen == false) return;
  cautions.push_back(
      fmt::format("{:.0f}% of the ions' upsets come from LETs below 0.54 MeV cm²/mg, {} direct "
                  "ionisation by protons dominates. The method tends to overstate it, so compare "
                  "with a spectrum that leaves out hydrogen.",
                  100 * share, has_hydrogen ? "so" : "so if the spectrum includes hydrogen,"));
}

void doubt_fit(const SpaceSource& source, bool shows_interval, Design& design) {
  const BeamFit& fit = *source.fit;
  const Particle& particle = *source.particle;
  const std::string runs = fmt::format("The runs with {}", particle.name);
  if (!fit.saturates) {
    design.cautions.push_back(
        fmt::format("{} {}, so the curve beyond {} {} is a guess. Add a run at a higher {}.", runs,
                    fit.levels_off() ? "do not settle the saturation" : "never reach saturation",
                    readable_number(fit.likelihood.last_x()), particle.unit, particle.variable));
  }
  if (fit.loose_onset) {
    const double root = fit.critical_root(0.975);
    const bool matters =
        !source.profile || source.profile->factor(root) > 2 * source.profile->factor(-root);
    (matters ? design.cautions : design.notes)
        .push_back(fmt::format("{} do not pin the onset, which may be as low as {} {}. {} long run "
                               "at a lower {} would narrow it.",
                               runs, readable_number(*fit.loose_onset, 2), particle.unit,
                               shows_interval ? "The interval allows for that, and a" : "A",
                               particle.variable));
  }
  if (!fit.p_value) {
    design.cautions.push_back(
        fmt::format("{} are too few to test a curve of four parameters{}.", runs,
                    shows_interval ? ", so the interval allows for counting error alone" : ""));
  } else if (fit.scatter > 1) {
    (*fit.p_value < 0.05 ? design.cautions : design.notes)
        .push_back(fmt::format("{} scatter {} times as much as counting explains{}.", runs,
                               readable_number(fit.scatter, 3),
                               shows_interval ? ", so the interval is widened" : ""));
  }
}

}  // namespace

void add_doubts(const SpaceSource& source, bool shows_interval, Design& design) {
  doubt_ends(source, design.cautions);
  doubt_flux(source, design.cautions);
  if (source.particle->is_ion()) doubt_ions(source, design.cautions);
  if (source.fit) doubt_fit(source, shows_interval, design);
}

}  // namespace upsetmc::radiation
