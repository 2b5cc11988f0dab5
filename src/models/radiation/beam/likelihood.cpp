#include "models/radiation/beam/likelihood.hpp"

#include <algorithm>

namespace upsetmc::radiation {

Likelihood::Likelihood(std::vector<BeamRun> runs) {
  // Runs at one LET act as one, but for a constant that the caller has no use for.
  std::ranges::stable_sort(runs, {}, &BeamRun::x);
  for (const BeamRun& run : runs) {
    if (runs_.empty() || runs_.back().x != run.x) runs_.push_back({run.x, 0, 0});
    runs_.back().exposure += run.exposure;
    runs_.back().upsets += run.upsets;
    if (run.upsets > 0) first_x_with_upsets_ = std::min(first_x_with_upsets_, run.x);
    last_x_ = run.x;
    upsets_ += run.upsets;
  }
}

Weibull Likelihood::curve(const Coordinates& at) const {
  const auto within = [&](std::size_t k) { return std::clamp(at[k], lowest[k], highest[k]); };
  return {first_x_with_upsets_ * (1 - std::exp(within(0))), last_x_ * std::exp(within(1)),
          std::exp(within(2))};
}

Weibull Likelihood::scaled_curve(const Coordinates& at) const {
  Weibull scaled = curve(at);
  double exposure = 0;
  for (const BeamRun& run : runs_) exposure += run.exposure * scaled.share(run.x);
  scaled.saturation = upsets_ / exposure;
  return scaled;
}

double Likelihood::deviance(const Coordinates& at, const SaturationRule& rule) const {
  Weibull tried = curve(at);
  double exposure = 0;
  double log_ratios = 0;
  for (const BeamRun& run : runs_) {
    const double seen = run.exposure * tried.share(run.x);
    exposure += seen;
    if (run.upsets > 0) log_ratios += run.upsets * std::log(run.upsets / seen);
  }
  tried.saturation = upsets_ / exposure;
  const double saturation = rule ? rule(tried) : tried.saturation;
  double sum = 2 * (log_ratios - upsets_ * std::log(saturation) + saturation * exposure - upsets_);
  for (std::size_t k = 0; k < at.size(); ++k) {
    sum += std::pow(at[k] - std::clamp(at[k], lowest[k], highest[k]), 2);
  }
  return std::isfinite(sum) ? sum : HUGE_VAL;
}

}  // namespace upsetmc::radiation
