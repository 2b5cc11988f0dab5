#include "study/number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <vector>

namespace upsetmc::study {
namespace {

bool digit_at(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

void skip_spaces(std::string_view& text) {
  while (take_prefix(text, " ")) {
  }
}

std::string_view take_digits(std::string_view& text) {
  std::size_t length = 0;
  while (digit_at(text, length)) ++length;
  const std::string_view digits = text.substr(0, length);
  text.remove_prefix(length);
  return digits;
}

/// Takes `lead` and a signed whole number, or else nothing.
std::optional<int> take_exponent(std::string_view& text, std::string_view lead) {
  std::string_view rest = text;
  if (!take_prefix(rest, lead)) return std::nullopt;
  const bool bracketed = take_prefix(rest, "(");
  const bool negative = take_prefix(rest, "-");
  if (!negative) take_prefix(rest, "+");
  const std::string_view digits = take_digits(rest);
  if (digits.empty() || (bracketed && !take_prefix(rest, ")"))) return std::nullopt;
  int size = 0;
  for (const char digit : digits) size = std::min(size * 10 + (digit - '0'), 100'000);
  text = rest;
  return negative ? -size : size;
}

/// Takes "e-5" or " x 10^-5".
std::optional<int> take_power_of_ten(std::string_view& text) {
  std::string_view rest = text;
  skip_spaces(rest);
  std::optional<int> exponent;
  if (take_prefix(rest, "*") || take_prefix(rest, "x") || take_prefix(rest, "X")) {
    skip_spaces(rest);
    exponent = take_exponent(rest, "10^");
  } else {
    exponent = take_exponent(rest, rest.starts_with('E') ? "E" : "e");
  }
  if (exponent) text = rest;
  return exponent;
}

/// Runs of digits and the one-letter separators between them.
struct DigitGroups {
  std::vector<std::string_view> groups;
  std::string separators;

  /// Whether the first `count` separators are one mark between thousands.
  bool thousands(std::size_t count) const {
    if (groups[0].empty() || groups[0].size() > 3 || groups[0][0] == '0') return false;
    for (std::size_t i = 0; i < count; ++i) {
      if (separators[i] != separators[0] || groups[i + 1].size() != 3) return false;
    }
    return true;
  }
};

DigitGroups take_groups(std::string_view& text) {
  DigitGroups number{{take_digits(text)}, ""};
  while (digit_at(text, 1)) {
    const bool three_follow = digit_at(text, 2) && digit_at(text, 3) && !digit_at(text, 4);
    if (text[0] != '.' && text[0] != ',' && text[0] != '\'' && !(text[0] == ' ' && three_follow)) {
      break;
    }
    number.separators += text[0];
    text.remove_prefix(1);
    number.groups.push_back(take_digits(text));
  }
  if (number.separators.empty() && !number.groups[0].empty()) take_prefix(text, ".");
  return number;
}

/// How many digits follow the decimal mark.
std::size_t fraction_length(const DigitGroups& number, bool scientific, DecimalMark mark,
                            std::string_view written, const Place& place) {
  const std::size_t count = number.separators.size();
  if (count == 0) return 0;
  const char last = number.separators.back();
  const bool may_be_decimal = last == '.' || last == ',';
  if (count == 1 && may_be_decimal) {
    const bool doubted = mark == (last == ',' ? DecimalMark::unknown : DecimalMark::comma);
    if (doubted && number.thousands(1) && !(scientific && number.groups[0].size() == 1)) {
      place.refuse(fmt::format("{} is ambiguous: the {} may separate thousands or decimals",
                               in_quotes(written), last == ',' ? "comma" : "point"),
                   fmt::format("write {0}{1} or {0}{2}{1}", number.groups[0], number.groups[1],
                               last == ',' ? '.' : ','));
    }
    return number.groups[1].size();
  }
  if (number.thousands(count)) return 0;
  if (may_be_decimal && last != number.separators[0] && number.thousands(count - 1)) {
    return number.groups.back().size();
  }
  place.refuse(fmt::format("the separators in {} make no number", in_quotes(written)),
               "write one number, with a decimal point and no other separator");
}

}  // namespace

template <class Float>
Float Decimal::rounded(int shift) const {
  if (digits.empty()) return 0;
  const std::string text = fmt::format("{}e{}", digits, exponent + shift);
  Float value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc()) {
    value = exponent + shift > 0 ? std::numeric_limits<Float>::infinity() : 0;
  }
  return negative ? -value : value;
}

template double Decimal::rounded<double>(int) const;
template long double Decimal::rounded<long double>(int) const;

std::optional<std::uint64_t> Decimal::as_count() const {
  if (digits.empty()) return 0;
  if (negative || exponent < 0 || exponent > 19) return std::nullopt;
  const std::string text = digits + std::string(static_cast<std::size_t>(exponent), '0');
  std::uint64_t count = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), count).ec != std::errc()) {
    return std::nullopt;
  }
  return count;
}

std::string ascii_quantity(std::string_view text) {
  using Swap = std::pair<std::string_view, std::string_view>;
  static constexpr Swap swaps[] = {
      {"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "}, {"\u2212", "-"}, {"\u2013", "-"},
      {"\u2010", "-"}, {"\u2011", "-"}, {"×", "*"},      {"·", "*"},      {"⋅", "*"},
      {"\u00B5", "u"}, {"\u03BC", "u"}, {"° ", "deg"},   {"°", "deg"},    {"º", "deg"},
      {"℃", "degC"},   {"\u212A", "K"}, {"’", "'"},      {"⁰", "^0"},     {"¹", "^1"},
      {"²", "^2"},     {"³", "^3"},     {"⁴", "^4"},     {"⁵", "^5"},     {"⁶", "^6"},
      {"⁷", "^7"},     {"⁸", "^8"},     {"⁹", "^9"},     {"⁻", "^-"},     {"⁺", "^+"}};
  std::string plain;
  bool raised = false;
  while (!text.empty()) {
    Swap swap{text.substr(0, 1), text[0] == '\t' ? " " : text.substr(0, 1)};
    if ((text[0] & 0x80) != 0) {
      const auto* found = std::find_if(std::begin(swaps), std::end(swaps),
                                       [&](const Swap& s) { return text.starts_with(s.first); });
      if (found != std::end(swaps)) swap = *found;
    } else if (text[0] == '_' && !plain.empty() && digit_at(plain, plain.size() - 1) &&
               digit_at(text, 1)) {
      swap.second = "";
    }
    const bool superscript = swap.second.size() == 2 && swap.second[0] == '^';
    plain += swap.second.substr(superscript && raised ? 1 : 0);
    raised = superscript;
    text.remove_prefix(swap.first.size());
  }
  return std::string(trimmed(plain));
}

std::optional<Decimal> take_number(std::string_view& text, DecimalMark mark, const Place& place) {
  const std::string_view written = text;
  Decimal number;
  number.negative = take_prefix(text, "-");
  if (!number.negative) take_prefix(text, "+");
  if (const auto exponent = take_exponent(text, "10^")) {
    return Decimal{number.negative, "1", *exponent};
  }
  const DigitGroups parts = take_groups(text);
  for (const std::string_view group : parts.groups) number.digits += group;
  if (number.digits.empty()) return std::nullopt;
  const std::optional<int> exponent = take_power_of_ten(text);
  const std::size_t fraction = fraction_length(parts, exponent.has_value(), mark, written, place);
  number.exponent = exponent.value_or(0) - static_cast<int>(fraction);
  for (; number.digits.ends_with('0'); number.digits.pop_back()) ++number.exponent;
  number.digits.erase(0, number.digits.find_first_not_of('0'));
  return number.digits.empty() ? Decimal{} : number;
}

char evident_decimal_mark(std::string_view text) {
  take_prefix(text, "-");
  const DigitGroups number = take_groups(text);
  const std::size_t count = number.separators.size();
  if (count == 0 || number.thousands(count) || (count > 1 && !number.thousands(count - 1)))
    return 0;
  const char last = number.separators.back();
  return last == '.' || last == ',' ? last : '\0';
}

std::string shortest_number(double value) {
  std::string text = fmt::format("{}", value);
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) return text;
  return fmt::format("{}e{}", text.substr(0, mark), std::stoi(text.substr(mark + 1)));
}

}  // namespace upsetmc::study
