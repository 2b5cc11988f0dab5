#include "study/measure.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <limits>

#include "study/limits.hpp"

namespace upsetmc::study {
namespace {

struct DimensionHelp {
  std::string_view name;
  std::string_view number;  ///< With `unit`, an example.
  std::string_view unit;
  std::string_view other_units;
  std::string_view held_in;
};

const DimensionHelp& help_for(Dimension dimension) {
  static constexpr std::array<DimensionHelp, dimension_count> all{{
      {"a plain number", "0.25", "", "", ""},
      {"a whole number", "1000", "", "", ""},
      {"a duration", "10", "s", "us, ms, min, h, days or years", "h"},
      {"a rate", "1e-6", "/h", "/s, /day, /year, FIT or FPMH", "/h"},
      {"an upset rate per bit", "1e-5", "/bit/day", "/bit/s, /bit/h, /bit/year or FIT/Mbit",
       "/bit/h"},
      {"a size", "128", "MiB", "B, KiB, GiB, TiB, bit or Gbit", "bit"},
      {"a bandwidth", "1", "MiB/s", "B/s, KiB/s or GiB/s", "B/s"},
      {"a temperature", "55", "°C", "C or K", "K"},
      {"a power", "0.5", "W", "mW or uW", "W"},
      {"an energy", "0.7", "eV", "meV, keV or MeV", "eV"},
      {"a thermal resistance", "40", "K/W", "°C/W", "K/W"},
      {"a frequency", "100", "MHz", "Hz, kHz or GHz", "Hz"},
      {"an area", "1", "cm2", "mm2 or um2", "cm²"},
      {"a cross-section per bit", "1e-14", "cm2/bit", "um2/bit", "cm²/bit"},
      {"a flux", "13", "/cm2/h", "/cm2/s, /cm2/day or /m2/s/sr", "/cm²/h"},
      {"an LET", "10", "MeV cm2/mg", "MeV cm2/g", "MeV cm²/mg"},
      {"a length", "2", "um", "nm, mm, m, km or ft", "cm"},
      {"a rigidity", "2.08", "GV", "MV", "GV"},
      {"a fluence", "1e7", "/cm2", "/m2", "/cm²"},
      {"an angle", "45", "deg", "° or rad", "°"},
      {"a rate per device", "0.01", "/device/day", "/device/s or FIT/device", "/device/h"},
      {"a cross-section per device", "1e-6", "cm2/device", "um2/device", "cm²/device"},
      {"a flux per energy", "5", "/cm2/h/MeV", "/cm2/s/MeV or /m2/s/sr/MeV", "/cm²/h/MeV"},
      {"a flux per LET", "5", "/cm2/h/(MeV cm2/mg)", "/m2/s/sr/(MeV cm2/g)", "/cm²/h/(MeV cm²/mg)"},
  }};
  return all.at(static_cast<std::size_t>(dimension));
}

/// Shows the form. The number is never the user's own, since only the user knows its unit.
std::string form_of(std::optional<Dimension> dimension) {
  if (!dimension) return "write a number and its unit, such as \"10 s\"";
  const DimensionHelp& help = help_for(*dimension);
  if (help.unit.empty()) return fmt::format("write {}, such as {}", help.name, help.number);
  return fmt::format("write {} like \"{} {}\", or in {}", help.name, help.number, help.unit,
                     help.other_units);
}

/// What is given per device serves where the whole device is meant anyway.
bool serves_as(Dimension given, Dimension wanted) {
  return given == wanted || (given == Dimension::device_rate && wanted == Dimension::rate) ||
         (given == Dimension::device_cross_section && wanted == Dimension::area);
}

/// Sets the unit of `measure` from its text.
void set_unit(Measure& measure, std::string_view text, std::optional<Dimension> wanted,
              const Place& place) {
  const bool unitless = wanted == Dimension::number || wanted == Dimension::count;
  if (measure.unit_text.empty()) {
    // Zero is the same in every unit but a temperature's.
    const bool zero = measure.number.digits.empty() && wanted != Dimension::temperature;
    if (wanted && !unitless && !zero) {
      place.refuse(fmt::format("{} has no unit", printable(trimmed(text))), form_of(wanted));
    }
    measure.unit = {wanted.value_or(Dimension::number)};
    return;
  }
  if (wanted == Dimension::size && measure.unit_text.size() == 1 &&
      std::string_view("kmgt").find(ascii_lower(measure.unit_text)) != std::string_view::npos) {
    place.refuse(in_quotes(text) + " is ambiguous: it may mean bytes or bits", form_of(wanted));
  }
  const UnitReading reading = read_unit(measure.unit_text);
  if (reading.unit && (!wanted || serves_as(reading.unit->dimension, *wanted))) {
    measure.unit = *reading.unit;
    measure.unit.dimension = wanted.value_or(measure.unit.dimension);
    measure.conventions = reading.conventions;
    return;
  }
  if (!unitless && !reading.ambiguity.empty()) {
    place.refuse(fmt::format("{} is ambiguous: {}", in_quotes(text), reading.ambiguity),
                 reading.fix);
  }
  if (wanted && (unitless || reading.unit)) {
    const std::string is =
        reading.unit ? fmt::format("{}, ", dimension_name(reading.unit->dimension)) : "";
    const std::string cause =
        fmt::format("{} is {}not {}", in_quotes(text), is, dimension_name(*wanted));
    throw WrongDimension(place.error(cause, form_of(wanted)), place.origin, *wanted);
  }
  place.refuse(
      fmt::format("{} has an unknown unit, {}", in_quotes(text), in_quotes(measure.unit_text)),
      form_of(wanted));
}

double in_program_unit(const Decimal& number, const Unit& unit) {
  if (unit.times == unit.over && unit.offset == 0) return number.rounded<double>(unit.tens);
  const long double value =
      number.rounded<long double>(unit.tens) * unit.times / unit.over + unit.offset;
  if (std::abs(value) < 1e-15L * unit.offset) return 0;
  return std::abs(value) > std::numeric_limits<double>::max()
             ? std::numeric_limits<double>::infinity()
             : static_cast<double>(value);
}

}  // namespace

std::string_view dimension_name(Dimension dimension) { return help_for(dimension).name; }
std::string_view example_unit(Dimension dimension) { return help_for(dimension).unit; }
std::string_view program_unit(Dimension dimension) { return help_for(dimension).held_in; }

Measure read_measure(std::string_view text, std::optional<Dimension> dimension, DecimalMark mark,
                     const Place& place) {
  if (text.size() > limits::quantity_bytes) {
    place.refuse(fmt::format("{} is longer than the limit of {} bytes for a quantity",
                             in_quotes(text), limits::quantity_bytes),
                 form_of(dimension));
  }
  const std::string plain = ascii_quantity(text);
  std::string_view rest = plain;
  auto number = take_number(rest, mark, place);
  if (!number) {
    const std::string word = ascii_lower(rest.substr(0, 3));
    place.refuse(in_quotes(text) + (word == "inf" ? " is not finite" : " is not a number"),
                 form_of(dimension));
  }
  Measure measure{std::move(*number), std::string(trimmed(rest))};
  set_unit(measure, text, dimension, place);
  measure.value = in_program_unit(measure.number, measure.unit);

  if (measure.unit.dimension == Dimension::temperature) {
    if (measure.value < 0 || (measure.number.negative && std::isinf(measure.value))) {
      place.refuse(in_quotes(text) + " is below absolute zero", "give -273.15 °C or more");
    }
  } else if (measure.number.negative && measure.unit.dimension != Dimension::angle) {
    place.refuse(in_quotes(text) + " is negative", "give a value that is not below zero");
  }
  if (std::isinf(measure.value)) {
    place.refuse(in_quotes(text) + " is too large to compute with", "check its exponent");
  }
  if (!measure.number.digits.empty() && measure.unit.offset == 0 && !std::isnormal(measure.value)) {
    place.refuse(in_quotes(text) + " is too small to compute with", "check its exponent");
  }
  if (dimension == Dimension::count && !measure.number.is_whole()) {
    place.refuse(in_quotes(text) + " is not a whole number", form_of(dimension));
  }
  return measure;
}

}  // namespace upsetmc::study
