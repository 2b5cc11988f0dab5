#include <fmt/format.h>

#include <cmath>
#include <random>

#include "reading.hpp"

namespace upsetmc::study {
namespace {

double parsed(const std::string& text, Dimension dimension) {
  return parse_quantity(text, dimension, "key", {"study.toml", 3});
}

struct Spellings {
  Dimension dimension;
  double value;
  Texts texts;
};

struct BadQuantity {
  const char* text;
  Dimension dimension;
  const char* cause;
};

TEST_CASE("every spelling of a quantity gives the same bits") {
  using enum Dimension;
  const std::vector<Spellings> table{
      {duration,
       10.0 / 3600,
       {"10 s", "10s", "10 sec", "10 seconds", "10 SEC", "10\u00A0s", " 1e1 s ", "10000 ms",
        "10. s", "10,0 s", "+10 s"}},
      {duration, 5e-4 / 3600, {"500 us", "500 \u00B5s", "500\u03BCs", "0.5 ms", ".5 ms", "0,5 ms"}},
      {duration,
       8760,
       {"1 year", "365 days", "8760 h", "8 760 hours", "8,760.0 h", "8.760,0 h", "12 months"}},
      {upset_rate,
       1e-5 / 24,
       {"1e-5 /bit/day", "1E-05 /bit/day", "1×10^-5 /bit/day", "1 x 10^-5 /bit/day",
        "1·10⁻⁵ /bit/day", "10^-5 /bit/day", "1e\u22125 /bit/day", "1e-5 upsets/bit/day",
        "1e-5 per bit per day", "0,00001 /bit/day", "1e-5 errors/bit-day", "1e-5/(bit·day)",
        "1e-5 bit^-1 day^-1", "1e-5 / day / bit", "10 /Mbit/day", "1,000E-05 /bit/day",
        "1e-5 SEEs/bit/day"}},
      {upset_rate, 1e-12, {"1000 FIT/Mbit", "1000 FIT/Mb", "1e-3 fit/bit", "1048.576 FIT/Mibit"}},
      {rate,
       1e-6,
       {"1e-6 /h", "1e-6 1/h", "1e-6/hr", "1e-6 per hour", "1e-6 h⁻¹", "1000 FIT",
        "2.4e-5 failures/day", "1 FPMH", "1 per million hours", "1 failures per 10^6 h", "1 /1e6 h",
        "0.1 %/1000h", "1 per 1,000,000 hours", "0.876 %/year", "2.4e-5 /device/day"}},
      {rate, 0, {"0 /h", "0", "-0.0 FIT", "0e999 /s"}},
      {size,
       0x1p30,
       {"128 MiB", "128MB", "1 Gbit", "1 Gibit", "131072 kB", "128 megabytes", "0.125 GiB",
        "134,217,728 B", "1073741824 bits"}},
      {size, 0x1p63, {"1 EiB", "1024 PB"}},
      {bandwidth, 0x1p20, {"1 MiB/s", "1048576 B/s", "8 Mbit/s", "60 MB per min"}},
      {temperature,
       233.15,
       {"-40 °C", "-40 C", "\u221240°C", "233.15 K", "-40 degC", "-40 °F", "-40 degrees Celsius"}},
      {temperature, 0, {"-273.15 °C", "0 K"}},
      {power, 0.57178, {"571.78 mW", "0.57178 W"}},
      {energy, 0.7, {"0.7 eV", "0.7eV", "700 meV"}},
      {thermal_resistance, 40, {"40 K/W", "40 °C/W", "0.04 C/mW"}},
      {frequency, 1e8, {"100 MHz", "0.1 GHz"}},
      {area, 1, {"1 cm2", "1 cm²", "100 mm^2", "1e-4 m2"}},
      {cross_section, 1e-14, {"1e-14 cm2/bit", "1e-6 µm²/bit"}},
      {flux, 18, {"18 /cm2/h", "18 n/cm²/h", "0.005 cm^-2 s^-1", "0.005 p/cm2/s"}},
      {flux,
       4 * 3.14159265358979323846 * 0.36,
       {"1 /m2/s/sr", "1 m-2 s-1 sr-1", "1 (m² s sr)⁻¹", "1 protons/m**2-sr-s"}},
      {let,
       30,
       {"30 MeV cm2/mg", "30 MeV·cm²/mg", "30 MeV-cm2/mg", "30 MeV/(mg/cm2)", "30 MEV CM2/MG",
        "3e4 MeV cm2/g", "30 MeV cm^2 mg^-1", "30 MeVcm2/mg"}},
      {energy, 3e7, {"30 MeV", "30 MeV/nucleon", "0.03 GeV"}},
      {length, 304800, {"3048 m", "10000 ft", "3.048 km", "3048 metres"}},
      {length, 1e-4, {"1 um", "1 µm", "1000 nm"}},
      {rigidity, 2.08, {"2.08 GV", "2080 MV"}},
      {fluence, 1e7, {"1e7 /cm2", "1e7 ions/cm²", "1e11 m^-2", "1e7 #/cm2"}},
      {angle, 45, {"45°", "45 deg", "45 degrees", "45 °N"}},
      {device_rate, 0.5, {"12 /device/day", "12 upsets per device per day", "5e8 FIT/device"}},
      {device_cross_section, 1e-6, {"1e-6 cm2/device", "100 um2/device"}},
      {flux_per_energy, 3600, {"1 /cm2/s/MeV", "1 cm-2 s-1 MeV-1", "1 (cm2 s MeV/nuc)^-1"}},
      {flux_per_let, 3.6e6, {"1 /cm2/s/(MeV cm2/g)", "1000 cm^-2 s^-1 (MeV cm2/mg)^-1"}},
      {number, 0.05, {"0.05", "5%", "5 %", "0,05", "5e-2"}},
      {count,
       1e6,
       {"1e6", "1_000_000", "1,000,000", "1.000.000", "1 000 000", "1'000'000", "1.0E+06"}}};
  for (const Spellings& row : table) {
    const double first = parsed(row.texts[0], row.dimension);
    CHECK(std::abs(first - row.value) <= 3e-16 * row.value);
    for (const std::string& text : row.texts) {
      INFO(text);
      CHECK(parsed(text, row.dimension) == first);
    }
  }
}

TEST_CASE("a bad quantity is refused with its place and cause") {
  using enum Dimension;
  const std::vector<BadQuantity> table{
      {"1,000 s", duration,
       "ambiguous: the comma may separate thousands or decimals; write 1000 or 1.000"},
      {"10 m", duration, "minutes or months"},
      {"128 mb", size, "bytes or bits; write MB or Mbit"},
      {"128 Mb", size, "bytes or bits"},
      {"128 M", size, "bytes or bits"},
      {"5 MW", power, "milli or mega"},
      {"20", duration, "20 has no unit; write a duration like \"10 s\", or in us"},
      {"0", temperature, "has no unit"},
      {"10 MiB", duration, "is a size, not a duration"},
      {"1e-5 /day", upset_rate, "is a rate, not an upset rate per bit"},
      {"1e7 /cm2", flux, "is a fluence, not a flux"},
      {"5 /h/sr", rate, "unknown unit"},
      {"5 % h", duration, "unknown unit"},
      {"5 per million", number, "not a plain number"},
      {"5 /m", rate, "minutes or months"},
      {"5 s", number, "is a duration, not a plain number"},
      {"10 fortnights", duration, "unknown unit"},
      {"1 h 30 min", duration, "unknown unit"},
      {"1 errors", rate, "unknown unit"},
      {"1 /h^-1", duration, "unknown unit"},
      {"10 s/", duration, "unknown unit"},
      {"1.2.3 s", duration, "make no number"},
      {"nan /h", rate, "not a number"},
      {"", rate, "not a number"},
      {"inf", number, "not finite"},
      {"-1 /h", rate, "negative"},
      {"1e400 s", duration, "too large"},
      {"1e308 years", duration, "too large"},
      {"1e99999999999 s", duration, "too large"},
      {"1e-400 /h", rate, "too small"},
      {"-274 C", temperature, "below absolute zero"},
      {"-1 K", temperature, "below absolute zero"},
      {"2.5", count, "not a whole number"}};
  for (const BadQuantity& row : table) {
    CHECK_THAT(refusal_of([&] { parsed(row.text, row.dimension); }),
               StartsWith("study.toml:3: key: ") && Contains(row.cause));
  }
  CHECK_THAT(refusal_of([] { parsed(repeated("0", 200) + "1", number); }),
             Contains("limit of 200"));
}

TEST_CASE("a formatted quantity reads back, in every dimension") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 6000; ++trial) {
    const auto dimension = static_cast<Dimension>(trial % dimension_count);
    double value = std::ldexp(1 + static_cast<double>(random() % 1'000'000) / 1e6,
                              static_cast<int>(random() % 160) - 80);
    if (dimension == Dimension::count) value = std::round(value);
    const int digits = 3 + static_cast<int>(random() % 11);
    const std::string text = format_quantity(value, dimension, digits);
    INFO(text);
    REQUIRE(std::abs(parsed(text, dimension) - value) <= value * std::pow(10, 1 - digits));
  }
  CHECK(format_quantity(0x1p30, Dimension::size) == "128 MiB");
  CHECK(format_quantity(273.15, Dimension::temperature) == "0 °C");
}

TEST_CASE("a number keeps its value however its exponent and decimal mark are written") {
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 2000; ++trial) {
    const std::string whole = std::to_string(random() % 1000);
    const std::string fraction = std::to_string(1000 + random() % 100'000);
    const std::string size = std::to_string(random() % 200);
    const double expected = std::stod(fmt::format("{}.{}e-{}", whole, fraction, size));
    std::string text = fmt::format("{}{}{}", whole, random() % 2 == 0 ? "." : ",", fraction);
    text += Texts{"e", "E", "×10^", " x 10^", "*10^"}[random() % 5];
    text += Texts{"-", "\u2212", "-0"}[random() % 3] + size;
    text += Texts{"h", " H", "\u00A0hours"}[random() % 3];
    INFO(text);
    REQUIRE(parsed(text, Dimension::duration) == expected);
  }
}

TEST_CASE("counts are exact up to 2^64 - 1") {
  CHECK(value_of("18446744073709551615").count() == 18446744073709551615U);
  CHECK(value_of("9007199254740993.0").count() == 9007199254740993U);
  CHECK(value_of("1.234567e18").count() == 1234567000000000000U);
  CHECK(value_of("1_000_000").count() == 1000000);
  CHECK(value_of("0x10").count() == 16);
  CHECK_THAT(refusal_of([] { value_of("18446744073709551616").count(); }), Contains("too large"));
  CHECK_THAT(refusal_of([] { value_of("11").count(1, 10); }),
             Contains("from 1 to the limit of 10"));
  CHECK_THAT(refusal_of([] { value_of("1e-400").probability(); }), Contains("too small"));
}

}  // namespace
}  // namespace upsetmc::study
