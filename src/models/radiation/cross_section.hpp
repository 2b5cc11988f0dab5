#pragma once

#include <cmath>
#include <variant>

namespace upsetmc::radiation {

/// sigma(x) = saturation (1 - exp(-((x - onset) / width)^shape)), where x is an LET in MeV cm2/mg
/// or an energy in MeV. Cross-sections are in square centimetres for one bit.
struct Weibull {
  double onset = 0;
  double width = 1;
  double shape = 1;
  double saturation = 1;

  double share(double x) const {
    return x > onset ? -std::expm1(-std::pow((x - onset) / width, shape)) : 0;
  }
  double operator()(double x) const { return saturation * share(x); }
};

/// sigma(E) = (B/A)^14 (1 - exp(-0.18 sqrt(y)))^4 1e-12 cm2, with y = (E - A) sqrt(18/A), in MeV.
struct Bendel {
  double a = 1;
  double b = 1;

  double operator()(double energy) const {
    if (energy <= a) return 0;
    const double y = (energy - a) * std::sqrt(18 / a);
    return std::pow(b / a, 14) * std::pow(-std::expm1(-0.18 * std::sqrt(y)), 4) * 1e-12;
  }
};

using CrossSection = std::variant<Weibull, Bendel>;

inline double cross_section_at(const CrossSection& curve, double x) {
  return std::visit([x](const auto& form) { return form(x); }, curve);
}

}  // namespace upsetmc::radiation
