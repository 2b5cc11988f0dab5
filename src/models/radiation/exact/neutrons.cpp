#include "models/radiation/exact/neutrons.hpp"

#include <cmath>
#include <numbers>

namespace upsetmc::radiation {

double neutron_flux_factor(double altitude_metres, double rigidity_gv) {
  const double hectopascals = std::pow((44331.514 - altitude_metres) / 11880.516, 5.255877);
  const double grams_per_cm2 = hectopascals / 0.980665;
  const double bars = hectopascals / 1000;
  const auto quiet = [&](double rigidity) {
    const double alpha = std::exp(1.84 + 0.094 * bars - 0.09 * std::exp(-11 * bars));
    const double k = 1.4 - 0.56 * bars + 0.24 * std::exp(-8.8 * bars);
    return -std::expm1(-alpha / std::pow(rigidity, k));
  };
  const auto active = [&](double rigidity) {
    const double alpha = std::exp(1.93 + 0.15 * bars - 0.18 * std::exp(-10 * bars));
    const double k = 1.32 - 0.49 * bars + 0.18 * std::exp(-9.5 * bars);
    return -std::expm1(-alpha / std::pow(rigidity, k));
  };
  const double by_place =
      1.098 * (quiet(rigidity_gv) + active(rigidity_gv) * quiet(50) / active(50)) / 2;
  return std::exp((1033.2 - grams_per_cm2) / 131.3) * by_place;
}

double dipole_rigidity(double geomagnetic_latitude_degrees) {
  return 14.9 * std::pow(std::cos(geomagnetic_latitude_degrees * std::numbers::pi / 180), 4);
}

}  // namespace upsetmc::radiation
