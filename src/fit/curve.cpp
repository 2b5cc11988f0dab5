#include "fit/curve.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>

namespace upsetmc::fit {

double ImplementationCurve::unreliability(double hours) const {
  const double logic = -std::expm1(-logic_per_hour_ * hours);
  return memory_ ? logic + (1 - logic) * memory_->unreliability(hours) : logic;
}

double ImplementationCurve::reliability(double hours) const {
  return std::exp(-logic_per_hour_ * hours) * (memory_ ? memory_->reliability(hours) : 1);
}

double ImplementationCurve::mttf() const {
  if (!memory_) return 1 / logic_per_hour_;
  // In this unit of time the integral is of order 1, so one absolute tolerance serves each octave.
  const double unit = 1 / (logic_per_hour_ + 1 / memory_->mttf());
  const auto survival = [&](double units) { return reliability(units * unit); };
  constexpr unsigned deepest = 9;  // A periodic scrub puts a kink in R at every sweep.
  double total = 0;
  double from = 0;
  for (double most = 1; most > 1e-14;) {
    const double to = std::max(1.0, 2 * from);
    total += boost::math::quadrature::gauss_kronrod<double, 15>::integrate(survival, from, to,
                                                                           deepest, 1e-10 / most);
    from = to;
    most = survival(from) * from;
  }
  return total * unit;
}

}  // namespace upsetmc::fit
