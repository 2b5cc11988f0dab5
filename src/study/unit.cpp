#include "study/unit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"

namespace upsetmc::study {
namespace {

enum class Base { time, bit, length, kelvin, watt, electronvolt, hertz, none };
using Powers = std::array<int, static_cast<std::size_t>(Base::none)>;

/// One word of a unit, in hours, bits, centimetres and so on.
struct UnitWord {
  std::string_view spellings;  ///< Each between spaces; lower case ones match in any case.
  Base base = Base::none;
  int tens = 0;
  long double times = 1;
  long double over = 1;
  int power = 1;
  long double offset = 0;
};

constexpr long double ice_point = 273.15L;

constexpr UnitWord unit_words[] = {
    {" ps picosecond picoseconds ", Base::time, -12, 1, 3600},
    {" ns nsec nanosecond nanoseconds ", Base::time, -9, 1, 3600},
    {" us usec microsecond microseconds ", Base::time, -6, 1, 3600},
    {" ms msec millisecond milliseconds ", Base::time, -3, 1, 3600},
    {" s sec secs second seconds ", Base::time, 0, 1, 3600},
    {" min mins minute minutes ", Base::time, 0, 1, 60},
    {" h hr hrs hour hours ", Base::time},
    {" d day days ", Base::time, 0, 24},
    {" wk week weeks ", Base::time, 0, 168},
    {" mo month months ", Base::time, 0, 730},
    {" y yr yrs year years ", Base::time, 0, 8760},
    {" fit fits ", Base::time, -9, 1, 1, -1},
    {" nm ", Base::length, -7},
    {" um micron microns ", Base::length, -4},
    {" mm ", Base::length, -1},
    {" cm ", Base::length},
    {" m ", Base::length, 2},
    {" k kelvin degk ", Base::kelvin},
    {" c degc celsius ", Base::kelvin, 0, 1, 1, 1, ice_point},
    {" f degf fahrenheit ", Base::kelvin, 0, 5, 9, 1, ice_point - 160.0L / 9},
    {" nw nanowatt nanowatts ", Base::watt, -9},
    {" uw microwatt microwatts ", Base::watt, -6},
    {" mw milliwatt milliwatts ", Base::watt, -3},
    {" w watt watts ", Base::watt},
    {" kw kilowatt kilowatts ", Base::watt, 3},
    {" meV ", Base::electronvolt, -3},
    {" ev electronvolt electronvolts ", Base::electronvolt},
    {" kev ", Base::electronvolt, 3},
    {" MeV ", Base::electronvolt, 6},
    {" hz hertz ", Base::hertz},
    {" khz ", Base::hertz, 3},
    {" mhz ", Base::hertz, 6},
    {" ghz ", Base::hertz, 9},
    {" % percent ", Base::none, -2},
};

/// What is counted, as in "errors/bit/day"; it may only come first.
constexpr std::string_view counted_things =
    " 1 upset upsets seu seus error errors err failure failures fault faults event events flip "
    "flips read reads access accesses n neutron neutrons proton protons particle particles ion "
    "ions ";

bool among(std::string_view spellings, std::string_view word) {
  return spellings.find(fmt::format(" {} ", word)) != std::string_view::npos;
}

/// Sizes are binary. The exception is a number of bits that something is per: FIT/Mbit is per 10^6.
std::optional<UnitWord> size_word(std::string_view word, bool divides, UnitReading& why) {
  constexpr std::string_view prefixes = "kmgtpe";
  constexpr std::array<std::string_view, 6> decimal{"kilo", "mega", "giga", "tera", "peta", "exa"};
  constexpr std::array<std::string_view, 6> binary{"kibi", "mebi", "gibi", "tebi", "pebi", "exbi"};
  const std::string lower = ascii_lower(word);
  std::string_view rest = lower;
  int steps = 0;
  bool marked_binary = false;
  if (const std::size_t at = prefixes.find(lower[0]); at != std::string_view::npos) {
    steps = static_cast<int>(at) + 1;
    const std::size_t length = decimal[at].size();
    // "gibit" is "gi" and "bit", not "gibi" and "t".
    const bool spelled_binary = rest.starts_with(binary[at]) && rest.substr(4).starts_with('b');
    const bool spelled_decimal = rest.starts_with(decimal[at]);
    marked_binary = spelled_binary || (!spelled_decimal && rest.substr(1).starts_with('i'));
    rest.remove_prefix(spelled_binary ? 4 : spelled_decimal ? length : marked_binary ? 2 : 1);
  }
  const bool small_b = rest == "b" && word.back() == 'b';
  // Datasheets write FIT/Mb for bits, but people write "128 Mb" for either.
  const bool bits = among(" bit bits ", rest) || (small_b && divides && word[0] < 'a');
  if (small_b && !bits) {
    std::string prefix = steps == 0 ? "" : std::string(1, "KMGTPE"[steps - 1]);
    if (marked_binary) prefix += 'i';
    why.ambiguity = fmt::format("{} may mean bytes or bits", word);
    why.fix = fmt::format("write {0}B or {0}bit", prefix);
    return std::nullopt;
  }
  if (!bits && !among(" b byte bytes ", rest)) return std::nullopt;
  if (bits && divides && !marked_binary) return UnitWord{"", Base::bit, 3 * steps};
  return UnitWord{"", Base::bit, 0, std::ldexp(bits ? 1.0L : 8.0L, 10 * steps)};
}

std::optional<UnitWord> find_word(std::string_view word, int power, UnitReading& why) {
  const std::string lower = ascii_lower(word);
  if (lower == "m" && std::abs(power) == 1) {
    why = {{}, fmt::format("{} may mean minutes or months", word), "write min or months"};
    return std::nullopt;
  }
  if (among(" Ms MW mHz mev MEV Mev ", word)) {
    why = {{}, fmt::format("{} may mean milli or mega", word), "use a power of ten, not a prefix"};
    return std::nullopt;
  }
  const std::string any_case = " " + lower + " ";
  const std::string this_case = fmt::format(" {} ", word);
  for (const UnitWord& known : unit_words) {
    if (known.spellings.find(any_case) != std::string_view::npos || known.spellings == this_case) {
      return known;
    }
  }
  return size_word(word, power < 0, why);
}

std::optional<Dimension> dimension_of(const Powers& powers) {
  static constexpr std::pair<Powers, Dimension> known[] = {
      {{}, Dimension::number},
      {{1}, Dimension::duration},
      {{-1}, Dimension::rate},
      {{-1, -1}, Dimension::upset_rate},
      {{0, 1}, Dimension::size},
      {{-1, 1}, Dimension::bandwidth},
      {{0, 0, 2}, Dimension::area},
      {{0, -1, 2}, Dimension::cross_section},
      {{-1, 0, -2}, Dimension::flux},
      {{0, 0, 0, 1}, Dimension::temperature},
      {{0, 0, 0, 1, -1}, Dimension::thermal_resistance},
      {{0, 0, 0, 0, 1}, Dimension::power},
      {{0, 0, 0, 0, 0, 1}, Dimension::energy},
      {{0, 0, 0, 0, 0, 0, 1}, Dimension::frequency}};
  for (const auto& [candidate, dimension] : known) {
    if (candidate == powers) return dimension;
  }
  return std::nullopt;
}

/// Takes the power after a word: "^-1", "-1", "2", or else 1.
int take_unit_power(std::string_view& text) {
  std::size_t at = text.starts_with('^') ? 1 : 0;
  const bool negative = text.substr(at).starts_with('-');
  if (negative) ++at;
  if (at >= text.size() || (text[at] != '1' && text[at] != '2')) return 1;
  const int size = text[at] - '0';
  text.remove_prefix(at + 1);
  return negative ? -size : size;
}

std::string_view take_unit_word(std::string_view& text) {
  const auto letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
  std::size_t length = 1;
  while (letter(text[0]) && length < text.size() && letter(text[length])) ++length;
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

void multiply(Unit& unit, Powers& powers, const UnitWord& word, int power) {
  if (word.base != Base::none) powers[static_cast<std::size_t>(word.base)] += word.power * power;
  unit.tens += word.tens * power;
  for (int i = 0; i < std::abs(power); ++i) {
    unit.times *= power > 0 ? word.times : word.over;
    unit.over *= power > 0 ? word.over : word.times;
  }
  unit.offset = word.offset;
}

}  // namespace

UnitReading read_unit(std::string_view text) {
  UnitReading reading;
  Unit unit;
  Powers powers{};
  bool counted = false;
  bool divides = false;  // Everything after the first "/" divides, as in "errors/bit-day".
  bool word_due = false;
  int words = 0;
  while (!text.empty()) {
    const std::string_view word = take_unit_word(text);
    const std::string lower = ascii_lower(word);
    if (word == " " || (among(" ( ) * . ", word) && (words > 0 || divides))) continue;
    if (among(" deg degree degrees ", lower) && !text.empty()) continue;
    if (word == "/" || lower == "per" || (word == "-" && divides)) {
      divides = word_due = true;
    } else if (words == 0 && !divides && !counted && among(counted_things, lower)) {
      counted = word_due = true;
    } else {
      const int written = take_unit_power(text);
      if (divides && written < 0) return reading;
      const int power = divides ? -written : written;
      const auto known = find_word(word, power, reading);
      if (!known || (counted && power * known->power > 0)) return reading;
      if (known->base == Base::none && (words > 0 || power != 1 || !text.empty())) return reading;
      // No unit has two words of one kind: "h min" is a slip, not a product.
      if (known->base != Base::none && powers[static_cast<std::size_t>(known->base)] != 0) {
        return reading;
      }
      multiply(unit, powers, *known, power);
      word_due = false;
      ++words;
    }
  }
  const auto dimension = dimension_of(powers);
  if (word_due || !dimension) return reading;
  unit.dimension = *dimension;
  if (unit.dimension != Dimension::temperature) unit.offset = 0;
  if (unit.dimension == Dimension::bandwidth) unit.over *= 8 * 3600;
  reading.unit = unit;
  return reading;
}

}  // namespace upsetmc::study
