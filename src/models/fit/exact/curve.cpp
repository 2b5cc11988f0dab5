#include "models/fit/exact/curve.hpp"

#include <cmath>

#include "results/stats/survival.hpp"

namespace upsetmc::fit {

double ImplementationCurve::unreliability(double hours) const {
  const double logic = -std::expm1(-logic_per_hour_ * hours);
  return memory_ ? logic + (1 - logic) * memory_->unreliability(hours) : logic;
}

double ImplementationCurve::reliability(double hours) const {
  return std::exp(-logic_per_hour_ * hours) * (memory_ ? memory_->reliability(hours) : 1);
}

double ImplementationCurve::cumulative_hazard(double hours) const {
  return logic_per_hour_ * hours + (memory_ ? memory_->cumulative_hazard(hours) : 0);
}

double ImplementationCurve::mttf() const {
  if (!memory_) return 1 / logic_per_hour_;
  return stats::mean_of_survival(
      [this](double hours) { return reliability(hours); },
      {1 / (logic_per_hour_ + 1 / memory_->mttf()), 1 / logic_per_hour_, 1e-10});
}

}  // namespace upsetmc::fit
