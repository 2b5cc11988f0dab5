#include "study/unit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "base/text.hpp"

namespace upsetmc::study {
namespace {

enum class Base {
  time,
  bit,
  length,
  kelvin,
  watt,
  electronvolt,
  hertz,
  let,
  volt,
  angle,
  device,
  none
};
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
    {" fpmh ", Base::time, -6, 1, 1, -1},
    {" nm ", Base::length, -7},
    {" um micron microns micrometre micrometres micrometer micrometers ", Base::length, -4},
    {" mm ", Base::length, -1},
    {" cm ", Base::length},
    {" m metre metres meter meters ", Base::length, 2},
    {" km ", Base::length, 5},
    {" ft foot feet ", Base::length, -2, 3048},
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
    {" gev ", Base::electronvolt, 9},
    {" gv ", Base::volt},
    {" MV ", Base::volt, -3},
    {" deg degree degrees degn degs ", Base::angle},
    {" rad radian radians ", Base::angle, 0, 180, std::numbers::pi_v<long double>},
    {" device devices dev chip part ", Base::device},
    {" sr ster steradian ", Base::none, 0, 1, 4 * std::numbers::pi_v<long double>},
    {" hz hertz ", Base::hertz},
    {" khz ", Base::hertz, 3},
    {" mhz ", Base::hertz, 6},
    {" ghz ", Base::hertz, 9},
};

/// What is counted, as in "errors/bit/day"; it may only come first.
constexpr std::string_view counted_things =
    " 1 upset upsets seu seus error errors err failure failures fault faults event events flip "
    "flips read reads access accesses n neutron neutrons proton protons particle particles ion "
    "ions p see sees sefi sefis count counts nuclei # ";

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
  const bool by_convention = steps > 0 && !marked_binary;
  if (bits && divides && by_convention) {
    why.conventions.decimal_prefix = true;
    return UnitWord{"", Base::bit, 3 * steps};
  }
  if (!divides && by_convention) why.conventions.binary_prefix = true;
  return UnitWord{"", Base::bit, 0, std::ldexp(bits ? 1.0L : 8.0L, 10 * steps)};
}

std::optional<UnitWord> find_word(std::string_view word, int power, UnitReading& why) {
  const std::string lower = ascii_lower(word);
  if (lower == "m" && std::abs(power) == 1) {
    why.ambiguity = fmt::format("{} may mean minutes or months", word);
    why.fix = "write min or months";
  }
  if (among(" Ms MW mHz mev MEV Mev ", word)) {
    why.ambiguity = fmt::format("{} may mean milli or mega", word);
    why.fix = lower == "mev" ? "write meV or MeV" : "use a power of ten, not a prefix";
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

constexpr Powers powers_of(std::initializer_list<std::pair<Base, int>> factors) {
  Powers powers{};
  for (const auto& [base, power] : factors) powers[static_cast<std::size_t>(base)] = power;
  return powers;
}

std::optional<Dimension> dimension_of(const Powers& powers) {
  using enum Base;
  static constexpr std::pair<Powers, Dimension> known[] = {
      {{}, Dimension::number},
      {powers_of({{time, 1}}), Dimension::duration},
      {powers_of({{time, -1}}), Dimension::rate},
      {powers_of({{time, -1}, {bit, -1}}), Dimension::upset_rate},
      {powers_of({{bit, 1}}), Dimension::size},
      {powers_of({{bit, 1}, {time, -1}}), Dimension::bandwidth},
      {powers_of({{length, 2}}), Dimension::area},
      {powers_of({{length, 2}, {bit, -1}}), Dimension::cross_section},
      {powers_of({{length, -2}, {time, -1}}), Dimension::flux},
      {powers_of({{kelvin, 1}}), Dimension::temperature},
      {powers_of({{kelvin, 1}, {watt, -1}}), Dimension::thermal_resistance},
      {powers_of({{watt, 1}}), Dimension::power},
      {powers_of({{electronvolt, 1}}), Dimension::energy},
      {powers_of({{hertz, 1}}), Dimension::frequency},
      {powers_of({{let, 1}}), Dimension::let},
      {powers_of({{length, 1}}), Dimension::length},
      {powers_of({{volt, 1}}), Dimension::rigidity},
      {powers_of({{length, -2}}), Dimension::fluence},
      {powers_of({{angle, 1}}), Dimension::angle},
      {powers_of({{time, -1}, {device, -1}}), Dimension::device_rate},
      {powers_of({{length, 2}, {device, -1}}), Dimension::device_cross_section},
      {powers_of({{length, -2}, {time, -1}, {electronvolt, -1}}), Dimension::flux_per_energy},
      {powers_of({{length, -2}, {time, -1}, {let, -1}}), Dimension::flux_per_let}};
  for (const auto& [candidate, dimension] : known) {
    if (candidate == powers) return dimension;
  }
  return std::nullopt;
}

/// Takes the power after a word: "^-1", "-1", "2", "**2", or else 1.
int take_unit_power(std::string_view& text) {
  std::size_t at = text.starts_with('^') ? 1 : text.starts_with("**") ? 2 : 0;
  const bool negative = text.substr(at).starts_with('-');
  if (negative) ++at;
  if (at >= text.size() || (text[at] != '1' && text[at] != '2')) return 1;
  const int size = text[at] - '0';
  text.remove_prefix(at + 1);
  return negative ? -size : size;
}

bool is_unit_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

/// Takes a unit of several words that stands as one, since its own "/" ends with it: an LET, or an
/// energy per nucleon. The spellings are without spaces, brackets and signs.
std::optional<UnitWord> take_compound(std::string_view& text) {
  static constexpr UnitWord compounds[] = {
      {" mevcm2/mg mevcm2permg mevcm2mg1 mevmg1cm2 mev/mg/cm2 mev/mgcm2 ", Base::let},
      {" mevcm2/g mevcm2perg mevcm2g1 mevg1cm2 mev/g/cm2 mev/gcm2 ", Base::let, -3},
      {" mev/n mev/u mev/amu mev/nuc mev/nucleon ", Base::electronvolt, 6}};
  if (ascii_lower(text.substr(0, 3)) != "mev") return std::nullopt;
  std::string letters;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (std::string_view(" *.-^()").find(text[at]) != std::string_view::npos) continue;
    letters += ascii_lower(text.substr(at, 1));
    if (at + 1 < text.size() && is_unit_letter(text[at + 1])) continue;
    for (const UnitWord& compound : compounds) {
      if (!among(compound.spellings, letters)) continue;
      text.remove_prefix(at + 1);
      return compound;
    }
  }
  return std::nullopt;
}

/// Takes the power of ten in "per million hours", "/1000 h", "/1e6 h" or "/10^9 h".
std::optional<int> take_multiple(std::string_view& text) {
  for (const auto& [word, tens] :
       {std::pair<std::string_view, int>{"thousand", 3}, {"million", 6}, {"billion", 9}}) {
    if (ascii_lower(text.substr(0, word.size())) != word) continue;
    text.remove_prefix(word.size());
    return tens;
  }
  for (const std::string_view lead : {"10^", "1e", "1E"}) {
    if (!text.starts_with(lead) || text.find_first_of("123456789", lead.size()) != lead.size())
      continue;
    const int tens = text[lead.size()] - '0';
    text.remove_prefix(lead.size() + 1);
    return tens;
  }
  if (!text.starts_with("10") && !text.starts_with("1,000")) return std::nullopt;
  const std::string_view zeros = text.substr(0, text.find_first_not_of("0,", 1));
  text.remove_prefix(zeros.size());
  return static_cast<int>(std::ranges::count(zeros, '0'));
}

std::string_view take_unit_word(std::string_view& text) {
  std::size_t length = 1;
  while (is_unit_letter(text[0]) && length < text.size() && is_unit_letter(text[length])) ++length;
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

/// `text` with each "(m2 s sr)^-1" written as "/m2 s sr".
std::string with_inverses_as_divisions(std::string_view text) {
  std::string plain(text);
  for (const std::string_view ending : {")^-1", ")-1"}) {
    for (std::size_t end = plain.find(ending); end != std::string::npos; end = plain.find(ending)) {
      const std::size_t start = plain.rfind('(', end);
      if (start == std::string::npos) break;
      plain.replace(end, ending.size(), " ");
      plain[start] = '/';
    }
  }
  return plain;
}

/// Multiplies the words of a unit together, from left to right.
class UnitProduct {
 public:
  explicit UnitProduct(std::string_view text) : rest_(text) {}

  UnitReading read() {
    while (!rest_.empty()) {
      if (!take_next()) return reading_;
    }
    const auto dimension = dimension_of(powers_);
    if (word_due_ || !dimension || !suits_qualifiers(*dimension)) return reading_;
    unit_.dimension = *dimension;
    if (unit_.dimension != Dimension::temperature) unit_.offset = 0;
    if (unit_.dimension == Dimension::bandwidth) unit_.over *= 8 * 3600;
    if (unit_.dimension == Dimension::flux_per_energy) unit_.tens += 6;
    reading_.unit = unit_;
    return reading_;
  }

 private:
  bool suits_qualifiers(Dimension dimension) const {
    if (percent_) return words_ == 0 || dimension == Dimension::rate;
    const bool of_particles = powers_[static_cast<std::size_t>(Base::length)] == -2;
    return of_particles || !reading_.conventions.per_steradian;
  }

  /// False if the text is no unit.
  bool take_next() {
    if (const auto compound = take_compound(rest_)) return multiply(*compound, take_power());
    if (const auto tens = divides_ && word_due_ ? take_multiple(rest_) : std::nullopt) {
      unit_.tens -= *tens;
      return true;
    }
    const std::string_view word = take_unit_word(rest_);
    const std::string lower = ascii_lower(word);
    const bool first = words_ == 0 && !divides_ && !counted_ && !percent_;
    if (word == " " || (among(" ( ) * . ", word) && (words_ > 0 || divides_))) return true;
    if (among(" deg degree degrees ", lower) && !rest_.empty()) return true;
    if (word == "/" || lower == "per" || (word == "-" && divides_)) {
      divides_ = word_due_ = true;
    } else if (first && among(counted_things, lower)) {
      counted_ = word_due_ = true;
    } else if (first && among(" % percent ", lower)) {
      percent_ = true;
      unit_.tens -= 2;
    } else {
      const int power = take_power();
      const auto known = find_word(word, power, reading_);
      return known && multiply(*known, power);
    }
    return true;
  }

  /// 0 for a negative power after a "/", which can be read in two ways.
  int take_power() {
    const int written = take_unit_power(rest_);
    return divides_ ? std::min(-written, 0) : written;
  }

  bool multiply(const UnitWord& word, int power) {
    if (power == 0 || (counted_ && power * word.power > 0)) return false;
    if (word.base == Base::none) {
      if (power != -1 || reading_.conventions.per_steradian) return false;
      reading_.conventions.per_steradian = true;
    } else {
      int& held = powers_[static_cast<std::size_t>(word.base)];
      // No unit has two words of one kind: "h min" is a slip, not a product.
      if (held != 0) return false;
      held = word.power * power;
    }
    unit_.tens += word.tens * power;
    for (int i = 0; i < std::abs(power); ++i) {
      unit_.times *= power > 0 ? word.times : word.over;
      unit_.over *= power > 0 ? word.over : word.times;
    }
    unit_.offset = word.offset;
    word_due_ = false;
    ++words_;
    return true;
  }

  std::string_view rest_;
  UnitReading reading_;
  Unit unit_;
  Powers powers_{};
  bool counted_ = false;
  bool percent_ = false;
  bool divides_ = false;  ///< Everything after the first "/" divides, as in "errors/bit-day".
  bool word_due_ = false;
  int words_ = 0;
};

}  // namespace

UnitReading read_unit(std::string_view text) {
  // A table repeats a few units in every row.
  constexpr std::size_t remembered = 64;
  thread_local std::map<std::string, UnitReading, std::less<>> known;
  if (const auto found = known.find(text); found != known.end()) return found->second;
  if (known.size() == remembered) known.clear();
  return known[std::string(text)] = UnitProduct(with_inverses_as_divisions(text)).read();
}

}  // namespace upsetmc::study
