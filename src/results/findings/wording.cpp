#include "results/findings/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace upsetmc::findings {
namespace {

/// A probability below 1 is never rounded up to certainty.
std::string shown_real(double value, Style style, int digits = 4) {
  if (!std::isfinite(value)) return readable_number(value);
  switch (style) {
    case Style::duration:
      return readable_duration(value, digits);
    case Style::percent: {
      const std::string text = readable_number(100 * value, digits);
      if (value >= 1 || text != "100") return text + "%";
      return digits < 4 ? shown_real(value, style) : ">99.99%";
    }
    case Style::precise: {
      const std::string text = readable_number(value, 9);
      return value < 1 && text == "1" ? ">0.999999999" : text;
    }
    case Style::plain:
      break;
  }
  std::string text = readable_number(value, digits);
  if (value >= 1 || text != "1" || digits < 4) return text;
  return digits < 8 ? shown_real(value, style, digits + 1) : shown_real(value, Style::precise);
}

/// "436 to 454 years", with the figures that it takes to tell the ends apart.
std::string range_text(double low, double high, Style style) {
  constexpr int most_digits = 9;
  const double width = high - low;
  int digits = 2;
  while (digits < most_digits && width > 0 && width < std::abs(high) * std::pow(10.0, 1.5 - digits))
    ++digits;
  if (style == Style::precise) style = Style::plain;
  std::string from = shown_real(low, style, digits);
  const std::string to = shown_real(high, style, digits);
  const std::size_t unit = from.find(' ');
  if (unit != std::string::npos && to.ends_with(from.substr(unit))) from.resize(unit);
  return from + " to " + to;
}

/// "±2%", if the interval is narrow enough to be nearly symmetric. Beside a percentage, or a
/// probability close to 1, it would be misread.
std::optional<std::string> reach_text(double value, double low, double high, Style style) {
  constexpr double widest = 0.1;
  const double reach = std::max(high - value, value - low) / std::abs(value);
  if (value <= low || value >= high) return std::nullopt;
  if (style == Style::percent || style == Style::precise || !(reach <= widest)) return std::nullopt;
  return "±" + readable_number(100 * reach, 2) + "%";
}

bool only_above(const Known& value) { return value.low && !value.estimate && !value.high; }
bool only_below(const Known& value) { return value.high > 0 && value.estimate.value_or(0) == 0; }
bool has_interval(const Known& value) {
  return value.low && value.high && *value.low < *value.high;
}

}  // namespace

bool is_absent(const Datum& datum) {
  const auto* real = std::get_if<double>(&datum);
  return std::holds_alternative<std::monostate>(datum) || (real != nullptr && std::isnan(*real));
}

std::string shown(const Datum& datum, Style style) {
  if (is_absent(datum)) return "-";
  if (const auto* truth = std::get_if<bool>(&datum)) return *truth ? "yes" : "no";
  if (const auto* count = std::get_if<std::uint64_t>(&datum)) return readable_count(*count);
  if (const auto* real = std::get_if<double>(&datum)) return shown_real(*real, style);
  return printable(std::get<std::string>(datum));
}

Known known(const Record& fields, std::string_view key) {
  const auto part = [&](const char* name) { return fields.number(std::string(key) + name); };
  const auto exact = part(".exact");
  return {part(".estimate"), part(".low"), part(".high"), exact ? exact : fields.number(key)};
}

std::string in_cell(const Known& value, Style style) {
  if (only_above(value)) return "> " + shown_real(value.low.value_or(0), style);
  if (only_below(value)) return "< " + shown_real(value.high.value_or(0), style, 2);
  if (!value.estimate) return "-";
  std::string text = shown_real(*value.estimate, style);
  if (value.low && !value.high) return text + " (above " + shown_real(*value.low, style, 3) + ")";
  if (value.high && !value.low) return text + " (below " + shown_real(*value.high, style, 3) + ")";
  if (!value.low || !value.high || !has_interval(value)) return text;
  if (const auto reach = reach_text(*value.estimate, *value.low, *value.high, style)) {
    return text + " " + *reach;
  }
  return fmt::format("{} ({})", text, range_text(*value.low, *value.high, style));
}

std::string in_words(const Known& value, Style style, double confidence, std::string_view unit) {
  const auto with_unit = [&](double number, int digits = 4) {
    if (style == Style::duration && std::isinf(number)) return std::string("infinite");
    return shown_real(number, style, digits) + (unit.empty() ? "" : " ") + std::string(unit);
  };
  const std::string level = readable_number(100 * confidence, 6) + "%";
  std::string bound;
  if (only_above(value)) bound = "above " + with_unit(value.low.value_or(0));
  if (only_below(value)) bound = "below " + with_unit(value.high.value_or(0), 2);
  const bool bounded = !bound.empty();
  if (!value.estimate && !bounded) return value.exact ? with_unit(*value.exact) : "";

  const double estimate = value.estimate.value_or(0);
  const double low = value.low.value_or(0);
  const double high = value.high.value_or(0);
  if (!value.exact) {
    if (bounded) return fmt::format("{} (at {} confidence)", bound, level);
    if (!has_interval(value)) return with_unit(estimate);
    return fmt::format("{} ({} interval: {})", with_unit(estimate), level,
                       range_text(low, high, style));
  }
  std::string simulated = bounded ? bound : with_unit(estimate);
  if (bounded || has_interval(value)) {
    const auto reach = reach_text(estimate, low, high, style);
    if (!bounded) simulated += reach ? " " + *reach : ", or " + range_text(low, high, style);
    simulated += fmt::format(" at {} confidence", level);
  }
  return fmt::format("{} (simulated: {})", with_unit(*value.exact), simulated);
}

std::optional<std::string> few_events_caution(std::string_view quantity, std::uint64_t events,
                                              std::uint64_t trials, std::string_view event) {
  if (events >= few_events) return std::nullopt;
  if (events == 0) {
    return fmt::format("{} has only a bound from the simulation, which saw no {} in {} trials.",
                       quantity, event, readable_count(trials));
  }
  return fmt::format("{} rests on only {} {}{} in {} trials.", quantity, events, event,
                     events == 1 ? "" : "s", readable_count(trials));
}

}  // namespace upsetmc::findings
