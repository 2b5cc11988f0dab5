#include "models/radiation/exact/rates.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "results/stats/survival.hpp"

namespace upsetmc::radiation {
namespace {

/// LETs and chords on grids with one ratio, so that LET i along chord k has the effective LET i +
/// k.
struct Grids {
  Grids(const Spectrum& spectrum, const Box& box, double log_step) : step(log_step) {
    const auto steps_over = [&](double ratio) {
      return static_cast<std::size_t>(std::ceil(std::log(ratio) / step));
    };
    // The spectrum ends midway between two points, where a step in it is placed best.
    lets = steps_over(spectrum.x.back() / spectrum.x.front()) + 2;
    first_let = spectrum.x.back() * std::exp(-(static_cast<double>(lets) - 1.5) * step);

    // Each chord is shared between its two neighbours on the grid. One point is the depth itself,
    // since the chords of a tall box crowd just above it, too closely for one sample of their
    // share.
    constexpr double shortest_of_thinnest = 1e-3;
    constexpr int crowded_steps = 8;
    const auto below_depth = static_cast<int>(
        steps_over(box.depth / (shortest_of_thinnest * std::min(box.side, box.depth))));
    const double longest = std::log(box.diagonal() / box.depth) / step;
    const auto above = [&](double k) { return box.chords_above(box.depth * std::exp(k * step)); };
    first_stretch = std::exp(-below_depth * step);
    double longer = 1;
    for (int k = -below_depth; k < longest; ++k) {
      const bool crowded = k >= 0 && k < crowded_steps;
      const double next = std::min(
          crowded ? stats::gauss(above, k, std::min(k + 1.0, longest)) : above(k + 0.5), longer);
      chord_shares.push_back(longer - next);
      longer = next;
    }
    chord_shares.push_back(longer);
  }

  double let(double i) const { return first_let * std::exp(i * step); }
  double effective_let(double sum) const { return let(sum) * first_stretch; }

  double step;
  std::size_t lets = 0;
  double first_let = 0;
  double first_stretch = 0;  ///< The shortest chord over the depth.
  std::vector<double> chord_shares;
};

Spectrum effective_on(const Grids& grids, const Spectrum& spectrum, const Box& box) {
  const std::size_t chords = grids.chord_shares.size();
  // Padded at both ends, so that every sum has a term for each chord.
  std::vector<double> flux(grids.lets + 2 * chords);
  for (std::size_t i = 0; i < flux.size(); ++i) {
    flux[i] = spectrum.above(grids.let(static_cast<double>(i) - static_cast<double>(chords - 1)));
  }
  Spectrum effective;
  for (std::size_t sum = 0; sum < grids.lets + chords; ++sum) {
    const double mean = std::transform_reduce(grids.chord_shares.rbegin(),
                                              grids.chord_shares.rend(), &flux[sum], 0.0);
    effective.x.push_back(grids.effective_let(static_cast<double>(sum)));
    effective.flux.push_back(mean * box.mean_shadow() / (box.side * box.side));
  }
  return effective;
}

/// Turns the upsets of each bin, which ends at `x`, into shares; returns their sum.
double accumulate_shares(UpsetRate& rate) {
  std::partial_sum(rate.share_below.begin(), rate.share_below.end(), rate.share_below.begin());
  const double total = rate.share_below.back();
  for (double& share : rate.share_below) share = total > 0 ? share / total : 0;
  return total;
}

}  // namespace

double UpsetRate::quantile(double share) const {
  const auto found = std::lower_bound(share_below.begin(), share_below.end() - 1, share);
  return x[static_cast<std::size_t>(found - share_below.begin())];
}

double UpsetRate::share_up_to(double limit) const {
  const auto count = static_cast<std::size_t>(std::ranges::upper_bound(x, limit) - x.begin());
  return count == 0 ? 0 : share_below[count - 1];
}

Spectrum effective_spectrum(const Spectrum& spectrum, const Box& box, Resolution resolution) {
  return effective_on({spectrum, box, resolution.spectrum_step}, spectrum, box);
}

// The trapezoidal rule in the logarithm of the hazard u = ((x - onset) / width)^shape, whose
// density there is u exp(-u). It goes down from where that is negligible until the rest cannot
// matter.
double flux_above_threshold(const Spectrum& spectrum, const Weibull& curve, Resolution resolution) {
  constexpr double largest_hazard = 30;
  constexpr double least_hazard = 1e-40;
  const double step = resolution.threshold_step * std::min(1.0, curve.shape);
  const double tolerance = 1e-3 * resolution.threshold_step * resolution.threshold_step;
  const double hazard_ratio = std::exp(-step);
  const double excess_ratio = std::exp(-step / curve.shape);
  const double most_flux = spectrum.above(curve.onset);
  double excess = curve.width * std::pow(largest_hazard, 1 / curve.shape);
  double sum = 0;
  double hazard = largest_hazard;
  while (hazard > least_hazard && hazard * most_flux > tolerance * sum) {
    const double survival = hazard < 1e-4 ? 1 - hazard : std::exp(-hazard);
    sum += step * hazard * survival * spectrum.above(curve.onset + excess);
    hazard *= hazard_ratio;
    excess *= excess_ratio;
  }
  return sum;
}

UpsetRate ion_rate(const Spectrum& spectrum, const Weibull& curve, double depth) {
  const Box box{std::sqrt(curve.saturation), depth};
  const Grids grids(spectrum, box, full_resolution.spectrum_step);
  UpsetRate rate;
  rate.per_hour = curve.saturation *
                  flux_above_threshold(effective_on(grids, spectrum, box), curve, full_resolution);

  std::vector<double> upset_chance(grids.lets + grids.chord_shares.size());
  for (std::size_t sum = 0; sum < upset_chance.size(); ++sum) {
    upset_chance[sum] = curve.share(grids.effective_let(static_cast<double>(sum) + 0.5));
  }
  for (std::size_t i = 0; i + 1 < grids.lets; ++i) {
    const double cross_section =
        box.mean_shadow() * std::transform_reduce(grids.chord_shares.begin(),
                                                  grids.chord_shares.end(), &upset_chance[i], 0.0);
    if (i == 0) rate.first_cross_section = cross_section;
    rate.last_cross_section = cross_section;
    rate.x.push_back(grids.let(static_cast<double>(i) + 1));
    const double flux =
        spectrum.above(grids.let(static_cast<double>(i))) - spectrum.above(rate.x.back());
    rate.share_below.push_back(std::max(flux, 0.0) * cross_section);
  }
  rate.largest_cross_section = box.mean_shadow();
  accumulate_shares(rate);
  return rate;
}

UpsetRate proton_rate(const Spectrum& spectrum, const CrossSection& curve) {
  UpsetRate rate{.x = spectrum.x,
                 .share_below = {0},
                 .first_cross_section = cross_section_at(curve, spectrum.x.front()),
                 .last_cross_section = cross_section_at(curve, spectrum.x.back()),
                 .largest_cross_section = cross_section_at(curve, HUGE_VAL)};
  for (std::size_t i = 1; i < spectrum.x.size(); ++i) {
    const double middle = (spectrum.x[i - 1] + spectrum.x[i]) / 2;
    rate.share_below.push_back((spectrum.flux[i - 1] - spectrum.flux[i]) *
                               cross_section_at(curve, middle));
  }
  rate.share_below.back() += spectrum.flux.back() * rate.last_cross_section;
  rate.per_hour = accumulate_shares(rate);
  // A Weibull curve, unlike Bendel's, may rise within one bin.
  if (const auto* weibull = std::get_if<Weibull>(&curve)) {
    rate.per_hour = weibull->saturation * flux_above_threshold(spectrum, *weibull, {0, 1e-3});
  }
  return rate;
}

}  // namespace upsetmc::radiation
