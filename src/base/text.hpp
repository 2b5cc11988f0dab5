#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace upsetmc {

inline constexpr double hours_per_second = 1.0 / 3600.0;
inline constexpr double hours_per_day = 24.0;
inline constexpr double hours_per_year = 8760.0;
inline constexpr double hours_per_fit = 1e9;  ///< One FIT is one failure in this many hours.

/// "1234", "0.001234", "1.234e-9": `digits` significant figures, with a short exponent.
std::string readable_number(double value, int digits = 4);
/// "1,000,000".
std::string readable_count(std::uint64_t count);
/// "13.49 h", "4.76 years", "inf": in the unit that suits the size.
std::string readable_duration(double hours, int digits = 4);

/// `text` with control characters and direction overrides written as escapes, so that a name
/// cannot drive a terminal.
std::string printable(std::string_view text);
/// `text` in double quotes, printable, and cut short if it is long: for use in messages.
std::string in_quotes(std::string_view text);

std::string ascii_lower(std::string_view text);
std::string_view trimmed(std::string_view text);
/// "a, b and c"; past `most` items, "a, b and 7 more".
std::string listed(std::span<const std::string> items, std::string_view last_joint = "and",
                   std::size_t most = 30);
/// The candidate that `word` may be a slip for, ignoring case: one that is a few edits away, or
/// else one that holds the word or is part of it. Nothing if none is that close.
std::optional<std::string> nearest(std::string_view word, std::span<const std::string> candidates);

}  // namespace upsetmc
