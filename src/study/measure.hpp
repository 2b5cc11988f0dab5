#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "study/number.hpp"
#include "study/unit.hpp"

namespace upsetmc::study {

/// A number and its unit, as written and as understood.
struct Measure {
  Decimal number;
  std::string unit_text;
  Unit unit;
  double value = 0;  ///< In the program's unit.
  Conventions conventions;
};

/// As parse_quantity(), but with no `dimension` the unit decides it.
Measure read_measure(std::string_view text, std::optional<Dimension> dimension, DecimalMark mark,
                     const Place& place);

/// format_like() for a unit that is known.
std::string format_in(double value, const Unit& unit, int digits);

/// "a duration", for messages.
std::string_view dimension_name(Dimension dimension);
/// The unit that messages show the dimension in.
std::string_view example_unit(Dimension dimension);

}  // namespace upsetmc::study
