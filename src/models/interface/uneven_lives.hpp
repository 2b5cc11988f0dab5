#pragma once

#include <cmath>
#include <optional>

#include "models/interface/target.hpp"

namespace upsetmc::model {

/// At a constant rate, 63% have failed by the MTTF. Past this share, a few long lives carry the
/// mean, and 1 / MTTF hides the rate at which the others fail.
inline constexpr double most_failed_by_mttf = 0.8;

/// As TimedMeasure::on_curve, but nothing for a rate that would be such a misleading 1 / MTTF.
inline std::optional<double> fair_value(const TimedMeasure& timed, const LifetimeCurve& curve,
                                        const RunSettings& settings) {
  if (timed.of_lifetime == LifetimeMeasure::failure_rate && !timed.hours(settings)) {
    const double mttf = curve.mttf();
    const bool uneven = std::isinf(mttf)
                            ? curve.eventual_failure() > 0
                            : mttf > 0 && curve.unreliability(mttf) > most_failed_by_mttf;
    if (uneven) return std::nullopt;
  }
  return timed.on_curve(curve, settings);
}

}  // namespace upsetmc::model
