#pragma once

#include <cmath>
#include <optional>

#include "models/interface/curve.hpp"

namespace upsetmc::memory {

/// A lifetime given by its cumulative hazard, -log R(t), from which both R and 1 - R follow
/// without cancellation.
class HazardCurve : public model::LifetimeCurve {
 public:
  double unreliability(double hours) const final { return -std::expm1(-cumulative_hazard(hours)); }
  double reliability(double hours) const final { return std::exp(-cumulative_hazard(hours)); }
  double cumulative_hazard(double hours) const final {
    // Reading refuses any memory that could live to see this.
    constexpr double end_of_time = 1e250;
    return hours <= 0 ? 0 : hours > end_of_time ? HUGE_VAL : hazard(hours);
  }
  double mttf() const final {
    if (!mttf_) mttf_ = area();
    return *mttf_;
  }
  /// At a finite time that is not negative.
  virtual double hazard(double hours) const = 0;

 protected:
  virtual double area() const = 0;

 private:
  mutable std::optional<double> mttf_;
};

}  // namespace upsetmc::memory
