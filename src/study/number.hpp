#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "study/place.hpp"

namespace upsetmc::study {

/// What the rest of a file says of its decimal mark, which settles "1,250" and "1.250".
enum class DecimalMark {
  unknown,       ///< "1.250" has a decimal point, and "1,250" is ambiguous.
  likely_comma,  ///< Both are decimals.
  comma,         ///< "1,250" is a decimal, and "1.250" is ambiguous.
};

/// A number as written, without rounding: `digits` times ten to the `exponent`.
struct Decimal {
  bool negative = false;
  std::string digits;  ///< With no zero at either end, so empty for zero.
  int exponent = 0;

  bool is_whole() const { return digits.empty() || exponent >= 0; }
  /// Times ten to the `shift`; infinite or zero past the range of the type.
  template <class Float>
  Float rounded(int shift = 0) const;
  /// Nothing unless the number is whole and from 0 to 2^64 - 1.
  std::optional<std::uint64_t> as_count() const;
};

/// `text` with typographic signs and spaces made ASCII: "1×10⁻⁵ µs" becomes "1*10^-5 us".
std::string ascii_quantity(std::string_view text);

/// Takes the number off the front of `text`, which is from ascii_quantity(). Nothing if there is
/// none; refuses separators that can be read two ways.
std::optional<Decimal> take_number(std::string_view& text, DecimalMark mark, const Place& place);

/// '.' or ',' if `text` starts with a number whose decimal mark is beyond doubt; otherwise 0.
char evident_decimal_mark(std::string_view text);

/// The shortest text that reads back as `value`, such as "1e-5".
std::string shortest_number(double value);

}  // namespace upsetmc::study
