#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "base/error.hpp"

namespace upsetmc::study {

/// What a quantity measures. The comment gives the unit that the program holds it in.
enum class Dimension {
  number,                ///< None; "5%" is 0.05.
  count,                 ///< A whole number.
  duration,              ///< Hours.
  rate,                  ///< Per hour.
  upset_rate,            ///< Per bit per hour.
  size,                  ///< Bits.
  bandwidth,             ///< Bytes per second.
  temperature,           ///< Kelvin.
  power,                 ///< Watts.
  energy,                ///< Electronvolts.
  thermal_resistance,    ///< Kelvin per watt.
  frequency,             ///< Hertz.
  area,                  ///< Square centimetres.
  cross_section,         ///< Square centimetres per bit.
  flux,                  ///< Particles per square centimetre per hour, from all directions.
  let,                   ///< Linear energy transfer, in MeV cm2/mg.
  length,                ///< Centimetres.
  rigidity,              ///< Gigavolts.
  fluence,               ///< Particles per square centimetre.
  angle,                 ///< Degrees, which may be negative.
  device_rate,           ///< Per device per hour.
  device_cross_section,  ///< Square centimetres per device.
  flux_per_energy,       ///< A flux per MeV.
  flux_per_let,          ///< A flux per MeV cm2/mg.
};

inline constexpr int dimension_count = static_cast<int>(Dimension::flux_per_let) + 1;

/// The unit that the program holds a dimension in, as people read it: "/cm²/h". Empty for a number.
std::string_view program_unit(Dimension dimension);

/// The error for a quantity whose unit measures something else than its key does.
struct WrongDimension : InputError {
  WrongDimension(const InputError& error, Origin at, Dimension right)
      : InputError(error), origin(std::move(at)), wanted(right) {}

  Origin origin;
  Dimension wanted;
};

/// Reads a number and its unit. The result is finite and, but for an angle, not negative;
/// anything else is an InputError that names `key` at `origin`.
double parse_quantity(std::string_view text, Dimension dimension, std::string_view key,
                      const Origin& origin);

/// The value with a unit that suits it, in a form that parse_quantity reads.
std::string format_quantity(double value, Dimension dimension, int digits = 6);

/// The same, but in the unit of `pattern`, a valid quantity, if that is a usual one:
/// who writes FIT reads FIT.
std::string format_like(double value, Dimension dimension, std::string_view pattern,
                        int digits = 6);

}  // namespace upsetmc::study
