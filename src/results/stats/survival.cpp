#include "results/stats/survival.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <numeric>

namespace upsetmc::stats {

double gauss(const Function& function, double from, double to) {
  return boost::math::quadrature::gauss<double, 10>::integrate(std::cref(function), from, to);
}

void AdaptiveIntegral::add(double from, double to, double whole) {
  const double left = gauss(function_, from, std::midpoint(from, to));
  const double right = gauss(function_, std::midpoint(from, to), to);
  const double error = std::abs(left + right - whole);
  pieces_.push({error, from, to, left, right});
  value_ += left + right;
  error_ += error;
}

void AdaptiveIntegral::refine(double tolerance, std::size_t halvings) {
  for (; halvings > 0 && error_ > tolerance * value_; --halvings) {
    const Piece worst = pieces_.top();
    pieces_.pop();
    value_ -= worst.left + worst.right;
    error_ -= worst.error;
    add(worst.from, std::midpoint(worst.from, worst.to), worst.left);
    add(std::midpoint(worst.from, worst.to), worst.to, worst.right);
  }
}

// The pieces grow geometrically both ways, so that neither an early fall nor a long tail can lie
// between the nodes.
double mean_of_survival(const Function& survival, const LifetimeScales& scales) {
  AdaptiveIntegral integral(survival);
  const auto matters = [&](double area) { return area > scales.tolerance * integral.value(); };
  double end = scales.typical;
  while (end < 1e300 && matters(1e3 * survival(end) * std::max(end, scales.longest))) {
    integral.add(end, 2 * end);
    end *= 2;
  }
  const double at_start = survival(0);
  double start = scales.typical;
  while (start > 1e-300 && matters(1e-2 * (at_start - survival(start)) * start)) {
    integral.add(start / 8, start);
    start /= 8;
  }
  integral.add(0, start);
  integral.refine(scales.tolerance, 2000);
  return integral.value();
}

}  // namespace upsetmc::stats
