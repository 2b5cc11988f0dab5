#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "base/error.hpp"

namespace upsetmc::study {

/// What a quantity measures. The comment gives the unit that the program holds it in.
enum class Dimension {
  number,              ///< None; "5%" is 0.05.
  count,               ///< A whole number.
  duration,            ///< Hours.
  rate,                ///< Per hour.
  upset_rate,          ///< Per bit per hour.
  size,                ///< Bits.
  bandwidth,           ///< Bytes per second.
  temperature,         ///< Kelvin.
  power,               ///< Watts.
  energy,              ///< Electronvolts.
  thermal_resistance,  ///< Kelvin per watt.
  frequency,           ///< Hertz.
  area,                ///< Square centimetres.
  cross_section,       ///< Square centimetres per bit.
  flux,                ///< Particles per square centimetre per hour.
};

/// The error for a quantity whose unit measures something else than its key does.
struct WrongDimension : InputError {
  WrongDimension(const InputError& error, Origin at, Dimension right)
      : InputError(error), origin(std::move(at)), wanted(right) {}

  Origin origin;
  Dimension wanted;
};

/// Reads a number and its unit. The result is finite and not negative; anything else is an
/// InputError that names `key` at `origin`.
double parse_quantity(std::string_view text, Dimension dimension, std::string_view key,
                      const Origin& origin);

/// The value with a unit that suits it, in a form that parse_quantity reads.
std::string format_quantity(double value, Dimension dimension, int digits = 6);

/// The same, but in the unit of `pattern`, a valid quantity, if that is a usual one for a duration
/// or a rate: who writes FIT reads FIT.
std::string format_like(double value, Dimension dimension, std::string_view pattern,
                        int digits = 6);

}  // namespace upsetmc::study
