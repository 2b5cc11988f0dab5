#include "models/radiation/beam/rate_profile.hpp"

#include <algorithm>
#include <map>

#include "models/radiation/exact/rates.hpp"

namespace upsetmc::radiation {
namespace {

constexpr double widest_log_factor = 13.8;

/// Finds the saturation that gives a curve a certain rate. For ions the rate is not in proportion
/// to it, since it sets the shape of the box too, so it is interpolated between a few boxes.
class SaturationFinder {
 public:
  SaturationFinder(const Spectrum& spectrum, std::optional<double> depth, const Weibull& fitted)
      : spectrum_(spectrum),
        depth_(depth),
        fitted_saturation_(fitted.saturation),
        fitted_log_rate_(log_rate(fitted, 0)) {}

  /// For the rate exp(`log_factor`) times the fitted one. Not a number if there is none.
  double operator()(const Weibull& curve, double log_factor) {
    const double wanted = fitted_log_rate_ + log_factor;
    if (!depth_) return fitted_saturation_ * std::exp(wanted - log_rate(curve, 0));
    // The search starts from the curve's own saturation, which is close wherever the deviance is
    // low.
    double position = std::log(curve.saturation / fitted_saturation_) / box_step;
    for (int attempt = 0; attempt < 8 && std::abs(position) < most_boxes; ++attempt) {
      const auto box = static_cast<int>(std::floor(position));
      const double below = log_rate(curve, box);
      const double past = (wanted - below) / (log_rate(curve, box + 1) - below);
      position = box + past;
      if (past > -0.01 && past < 1.01) return fitted_saturation_ * std::exp(position * box_step);
    }
    return std::nan("");
  }

 private:
  static constexpr double box_step = 0.25;
  static constexpr double most_boxes = 48;

  /// With the fitted saturation times exp(`box` x box_step).
  double log_rate(const Weibull& curve, int box) {
    const double saturation = fitted_saturation_ * std::exp(box * box_step);
    if (depth_ && !effective_.contains(box)) {
      effective_[box] =
          effective_spectrum(spectrum_, {std::sqrt(saturation), *depth_}, rough_resolution);
    }
    return std::log(saturation * flux_above_threshold(depth_ ? effective_[box] : spectrum_, curve,
                                                      rough_resolution));
  }

  const Spectrum& spectrum_;
  std::optional<double> depth_;
  std::map<int, Spectrum> effective_;
  double fitted_saturation_;
  double fitted_log_rate_;
};

/// The best curve with a given rate, sought from the last one and from the best on the ridge.
Minimum best_at_rate(const BeamFit& fit, SaturationFinder& finder, double log_factor,
                     const Coordinates& last, double tolerance) {
  const Likelihood::SaturationRule rule = [&](const Weibull& curve) {
    return finder(curve, log_factor);
  };
  const auto deviance = [&](const Coordinates& at) { return fit.likelihood.deviance(at, rule); };
  const Minimum followed = minimise(deviance, last, tolerance);
  Minimum other{last, HUGE_VAL};
  for (const Minimum& point : fit.ridge) {
    if (point.value >= followed.value) continue;
    other = std::ranges::min(other, Minimum{point.at, deviance(point.at)}, {}, &Minimum::value);
  }
  if (other.value == HUGE_VAL) return followed;
  return std::ranges::min(followed, minimise(deviance, other.at, tolerance), {}, &Minimum::value);
}

/// Walks away from the fitted rate in steps that raise the root of the deviance about evenly.
std::vector<RateProfile::Point> walk_profile(const BeamFit& fit, SaturationFinder& finder,
                                             double sign) {
  constexpr int most_steps = 60;
  const double usual_rise = fit.critical_root(0.975) / 4;
  const double last_root = fit.critical_root(0.9999);
  std::vector<RateProfile::Point> points{{0, 0}};
  Coordinates at = fit.best.at;
  double step = 0.02;
  for (int steps = 0; steps < most_steps; ++steps) {
    const RateProfile::Point from = points.back();
    if (from.root >= last_root || std::abs(from.log_factor) >= widest_log_factor) break;
    const double log_factor = sign * std::min(std::abs(from.log_factor) + step, widest_log_factor);
    const double rise = std::max(usual_rise, from.root / 4);
    const Minimum found = best_at_rate(fit, finder, log_factor, at, 1e-3 * rise * rise);
    const double root =
        std::min(std::sqrt(std::max(found.value - fit.best.value, 0.0)), 1e6 * last_root);
    const bool too_far =
        root - from.root > 2 * rise && step > 1e-3 * std::abs(from.log_factor) + 1e-7;
    step *= std::clamp(rise / std::max(root - from.root, 1e-9), 0.2, 2.5);
    if (too_far) continue;
    points.push_back({log_factor, root});
    at = found.at;
  }
  // A rate further out that fits better puts those before it inside the interval too.
  for (std::size_t i = points.size() - 1; i-- > 0;)
    points[i].root = std::min(points[i].root, points[i + 1].root);
  return points;
}

}  // namespace

RateProfile::RateProfile(const BeamFit& fit, const Spectrum& spectrum,
                         std::optional<double> depth) {
  SaturationFinder finder(spectrum, depth, fit.curve);
  lower_ = walk_profile(fit, finder, -1);
  higher_ = walk_profile(fit, finder, 1);
}

bool RateProfile::bounds(double signed_root) const {
  return std::abs(signed_root) <= (signed_root < 0 ? lower_ : higher_).back().root;
}

double RateProfile::factor(double signed_root) const {
  const std::vector<Point>& points = signed_root < 0 ? lower_ : higher_;
  const double root = std::abs(signed_root);
  const auto next = std::ranges::lower_bound(points, root, {}, &Point::root);
  if (next == points.begin()) return 1;
  if (next == points.end()) return std::exp(points.back().log_factor);
  const Point& last = next[-1];
  return std::exp(
      std::lerp(last.log_factor, next->log_factor, (root - last.root) / (next->root - last.root)));
}

}  // namespace upsetmc::radiation
