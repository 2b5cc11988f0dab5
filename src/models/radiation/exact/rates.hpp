#pragma once

#include <vector>

#include "models/radiation/cross_section.hpp"
#include "models/radiation/exact/chords.hpp"
#include "models/radiation/spectrum.hpp"

namespace upsetmc::radiation {

/// The steps of the integrals, in the logarithm of the LET or energy.
struct Resolution {
  double spectrum_step;
  double threshold_step;
};
inline constexpr Resolution full_resolution{0.005, 0.005};
/// Enough to compare the rates of two curves, as a fit does thousands of times.
inline constexpr Resolution rough_resolution{0.04, 0.2};

/// What a spectrum does to one bit.
struct UpsetRate {
  double per_hour = 0;
  /// The share of the upsets that particles below each LET or energy cause.
  std::vector<double> x;
  std::vector<double> share_below;
  /// The cross-section averaged over directions, at the two ends of the spectrum and at most.
  double first_cross_section = 0;
  double last_cross_section = 0;
  double largest_cross_section = 0;

  /// The LET or energy below which particles cause this share of the upsets.
  double quantile(double share) const;
  double share_up_to(double limit) const;
};

/// The integral rectangular parallelepiped (IRPP) method: a bit is a box whose face is the curve's
/// saturation, and the curve is the distribution of its threshold.
UpsetRate ion_rate(const Spectrum& spectrum, const Weibull& curve, double depth);
/// The integral of cross-section times flux.
UpsetRate proton_rate(const Spectrum& spectrum, const CrossSection& curve);

/// The spectrum of LET x chord / depth, as a flux through the box's face. Ions act on the box as
/// this spectrum would act at normal incidence.
Spectrum effective_spectrum(const Spectrum& spectrum, const Box& box, Resolution resolution);
/// The mean flux above a threshold that follows the curve. Times the saturation, it is the rate.
double flux_above_threshold(const Spectrum& spectrum, const Weibull& curve, Resolution resolution);

}  // namespace upsetmc::radiation
