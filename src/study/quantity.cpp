#include "study/quantity.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "study/measure.hpp"

namespace upsetmc::study {
namespace {

constexpr std::array<std::string_view, 7> byte_units{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};

std::string with_unit(double number, std::string_view unit, int digits) {
  return fmt::format("{} {}", readable_number(number, digits), unit);
}

/// In the largest of `units`, each `step` times the last, that leaves a number of at least 1.
std::string in_steps(double number, std::span<const std::string_view> units, double step,
                     int digits) {
  std::size_t index = 0;
  for (; number >= step && index + 1 < units.size(); ++index) number /= step;
  return with_unit(number, units[index], digits);
}

}  // namespace

double parse_quantity(std::string_view text, Dimension dimension, std::string_view key,
                      const Origin& origin) {
  return read_measure(text, dimension, DecimalMark::unknown, {key, origin}).value;
}

std::string format_in(double value, const Unit& unit, int digits) {
  static const auto usual = [] {
    std::vector<std::pair<std::string_view, std::optional<Unit>>> units;
    for (const char* name : {"ns",     "us",     "ms",         "s",       "min",      "h",
                             "days",   "years",  "/s",         "/day",    "/year",    "FIT",
                             "/bit/s", "/bit/h", "/bit/year",  "FIT/bit", "FIT/Mbit", "FIT/Mibit",
                             "FPMH",   "%/year", "FIT/device", "ft",      "km"}) {
      units.emplace_back(name, read_unit(name).unit);
    }
    return units;
  }();
  for (auto [name, known] : usual) {
    if (known != unit) continue;
    const auto number =
        static_cast<double>(value * unit.over / unit.times / std::pow(10.0L, unit.tens));
    if (readable_number(number, digits) == "1" && (name == "days" || name == "years"))
      name.remove_suffix(1);
    return with_unit(number, name, digits);
  }
  return format_quantity(value, unit.dimension, digits);
}

std::string format_like(double value, Dimension dimension, std::string_view pattern, int digits) {
  const Measure measure = read_measure(pattern, dimension, DecimalMark::unknown, {"", {}});
  return measure.unit_text.empty() ? format_quantity(value, dimension, digits)
                                   : format_in(value, measure.unit, digits);
}

std::string format_quantity(double value, Dimension dimension, int digits) {
  static constexpr std::array<std::string_view, 4> hertz{"Hz", "kHz", "MHz", "GHz"};
  switch (dimension) {
    case Dimension::number:
      break;
    case Dimension::count:
      return value < 0x1p64 ? fmt::format("{:.0f}", value) : readable_number(value, digits);
    case Dimension::duration:
      return readable_duration(value, digits);
    case Dimension::rate:
      return with_unit(value, "/h", digits);
    case Dimension::upset_rate:
      return with_unit(value * hours_per_day, "/bit/day", digits);
    case Dimension::size:
      if (value < 8192 && std::fmod(value, 8) != 0) return with_unit(value, "bit", digits);
      return in_steps(value / 8, byte_units, 1024, digits);
    case Dimension::bandwidth:
      return in_steps(value, byte_units, 1024, digits) + "/s";
    case Dimension::temperature:
      if (value < 100 || value > 1e4) return with_unit(value, "K", digits);
      // Rounding drops what the subtraction leaves of 0 °C, and adding zero drops its sign.
      return with_unit(std::round((value - 273.15) * 1e11) / 1e11 + 0.0, "°C", digits);
    case Dimension::power:
      return value > 0 && value < 1 ? with_unit(value * 1e3, "mW", digits)
                                    : with_unit(value, "W", digits);
    case Dimension::energy:
      return value < 1e3 ? with_unit(value, "eV", digits) : with_unit(value / 1e6, "MeV", digits);
    case Dimension::thermal_resistance:
      return with_unit(value, "K/W", digits);
    case Dimension::frequency:
      return in_steps(value, hertz, 1000, digits);
    case Dimension::area:
      return with_unit(value, "cm2", digits);
    case Dimension::cross_section:
      return with_unit(value, "cm2/bit", digits);
    case Dimension::flux:
      return with_unit(value, "/cm2/h", digits);
    case Dimension::length:
      return value > 0 && value < 1 ? with_unit(value * 1e4, "um", digits)
                                    : with_unit(value / 100, "m", digits);
    case Dimension::device_rate:
      return with_unit(value * hours_per_day, "/device/day", digits);
    case Dimension::let:
    case Dimension::rigidity:
    case Dimension::fluence:
    case Dimension::angle:
    case Dimension::device_cross_section:
    case Dimension::flux_per_energy:
    case Dimension::flux_per_let:
      return with_unit(value, example_unit(dimension), digits);
  }
  return readable_number(value, digits);
}

}  // namespace upsetmc::study
