#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "study/quantity.hpp"

namespace upsetmc::study {

/// A value in the program's unit is number * 10^tens * times / over + offset. The factors are kept
/// apart so that "100 ms" and "0.1 s" come to the same bits.
struct Unit {
  Dimension dimension = Dimension::number;
  int tens = 0;
  long double times = 1;
  long double over = 1;
  long double offset = 0;

  bool operator==(const Unit&) const = default;
};

/// What a unit's spelling leaves to convention, which its user may not expect.
struct Conventions {
  bool binary_prefix = false;   ///< A size in "MB" or "Mbit", taken as a power of two.
  bool decimal_prefix = false;  ///< Per "Mbit", taken as a power of ten.
  bool per_steradian = false;   ///< Taken as the same from all directions.
};

/// A unit, or why the text is none.
struct UnitReading {
  std::optional<Unit> unit;
  /// Completes "... is ambiguous: "; empty if the unit is just unknown. Beside a unit, it holds
  /// wherever another dimension is wanted: "m" is a metre, but no duration.
  std::string ambiguity;
  std::string fix;
  Conventions conventions;
};

/// Reads a unit such as "upsets per bit-day". `text` is from ascii_quantity().
UnitReading read_unit(std::string_view text);

}  // namespace upsetmc::study
