#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "support.hpp"

namespace upsetmc::radiation {
namespace {

/// 41 rows from 0.01 to 100 MeV cm2/mg, of an integral flux of 1e-3 / L^2 per cm2 s.
std::string rows_of(
    const std::function<std::string(double let, double integral, double differential)>& row,
    int count = 41) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    const double let = 0.01 * std::pow(10, i / 10.0);
    text += row(let, 1e-3 / let / let, 2e-3 / let / let / let);
  }
  return text;
}

constexpr double per_m2_sr = 1e4 / (4 * std::numbers::pi);

std::string spenvis_rows(const char* separator, double let_scale = 1e3,
                         double differential_scale = 1e-3) {
  return rows_of([&](double let, double integral, double differential) {
    return fmt::format("{0:.6E}{3}{1:.6E}{3}{2:.6E}\n", let * let_scale, integral * per_m2_sr,
                       differential * per_m2_sr * differential_scale, separator);
  });
}

std::string creme_file(int code) {
  return fmt::format(
             "  1 orbit   200 {0}\n %A comment\n 1.0E+01 1.0E+05 41 2 92 SILICON 200 {0}\n\n",
             code) +
         rows_of([&](double, double integral, double differential) {
           return fmt::format(" {:.6E}", (code == 5 ? integral : differential / 1e3) * per_m2_sr);
         });
}

std::string headed(const std::string& header, double scale = 1, int count = 41) {
  return header + "\n" +
         rows_of([&](double let, double integral,
                     double) { return fmt::format("{},{}\n", let, integral * scale); },
                 count);
}

const std::string plain_header = "LET (MeV cm2/mg),Flux (/cm2/s)";
const std::vector<std::string> own_spectrum{"radiation.ions.spectrum=s"};

TEST_CASE("one spectrum gives one rate in every form") {
  const auto rate = [](const std::string& text) {
    return field_of(findings_of(ion_study, own_spectrum, {{"s", text}}));
  };
  const double expected = rate(headed(plain_header));
  std::string commas = spenvis_rows("\t");
  std::ranges::replace(commas, '.', ',');
  for (const std::string& text :
       {spenvis_rows("  "), spenvis_rows(", "), spenvis_rows(","), commas, creme_file(5),
        headed("# Notes\nLET [MeV·cm²/mg],Integral flux [m-2 sr-1 s-1]", per_m2_sr),
        "LET (MeV cm2/g),IFlux (/m2/s/sr),DFlux (/m2/s/sr/(MeV cm2/g))\n" + spenvis_rows(",")}) {
    INFO(text.substr(0, 100));
    CHECK_THAT(rate(text), WithinRel(expected, 1e-4));
  }
  // A differential table lacks the ions beyond its end, which cause 1% of the upsets.
  const std::string differential = "let (MeV cm2/mg),flux (/cm2/s/(MeV cm2/mg))\n" +
                                   rows_of([](double let, double, double density) {
                                     return fmt::format("{},{}\n", let, density);
                                   });
  CHECK_THAT(rate(differential), WithinRel(rate(creme_file(6)), 1e-4) && WithinRel(expected, 0.05));
}

TEST_CASE("a spectrum that is implausible or ambiguous is refused") {
  const std::vector<std::pair<std::string, std::string>> table{
      {headed("LET (MeV cm2/g),Flux (/cm2/s)"), "it ends at only 0.1 MeV cm²/mg"},
      {spenvis_rows(" ", 1, 1), "it ends at only 0.1 MeV cm²/mg"},
      {"LET (MeV cm2/mg),Flux (/m2/s/sr),x\n" + spenvis_rows(","), "no ion reaches"},
      {spenvis_rows(" ", 1e3, 1), "adds up to 990 times"},
      {headed(plain_header, 1e9), "no natural environment"},
      {headed("LET,Flux"), "has no unit"},
      {headed("LET (MeV cm2/mg),Flux (/cm2)"), "is a fluence, not a flux"},
      {headed("LET (MeV cm2/mg),Differential flux (/cm2/s)"), "is a flux, not a flux per LET"},
      {headed(""), "s:2: the columns have no headings"},
      {plain_header + "\n1,1\n2,2", "s:3: the flux rises"},
      {plain_header + "\n1,3\n3,2\n2,1", "s:4: the LET is out of order"},
      {spenvis_rows(" ") + "End of Block", "s:42: \"End\" is not a number"},
      {creme_file(5).substr(0, 200), "of its 41 values"},
      {creme_file(4), "this is a spectrum of energy"},
      {"", "holds no spectrum"}};
  for (const auto& [text, message] : table) {
    CHECK_THAT(testing::refusal(ion_study, kinds, own_spectrum, {{"s", text}}), Contains(message));
  }
}

TEST_CASE("a spectrum that may mislead gets a caution") {
  const auto cautions = [](const std::string& text, const std::string& change = "title=") {
    return cautions_of(findings_of(ion_study, {own_spectrum[0], change}, {{"s", text}}));
  };
  CHECK(cautions(headed(plain_header)).empty());
  CHECK(cautions_of(findings_of(ion_study)).empty());
  CHECK_THAT(cautions(headed(plain_header, 1, 31)), Contains("ends at 10 MeV cm²/mg"));
  CHECK_THAT(cautions(plain_header + "\n10,1e-5\n100,1e-9"), Contains("begins at 10 MeV cm²/mg"));
  CHECK_THAT(cautions(headed(plain_header, per_m2_sr)), Contains("solar storm"));
  CHECK_THAT(cautions(headed(plain_header, 1 / per_m2_sr)), Contains("less than cosmic rays"));
  CHECK_THAT(cautions(headed(plain_header),
                      "radiation.ions.weibull={onset='1 MeV cm2/g', width='18 MeV cm2/g', shape=1, "
                      "saturation='2 um2/bit'}"),
             Contains("saturates near 0.019") && Contains("direct ionisation"));
}

TEST_CASE("a cross-section must say what it is for") {
  const auto refusal = [](const char* change) {
    return testing::refusal(ion_study, kinds, {change});
  };
  CHECK_THAT(refusal("radiation.ions.weibull.saturation=1e-2 cm2"), Contains("/bit or /device"));
  CHECK_THAT(refusal("radiation.ions.weibull.saturation=1e-2 cm2/device"),
             Contains("add bits or size"));
  CHECK_THAT(refusal("radiation.ions.weibull.onset=1500 MeV cm2/mg"), Contains("outside 0 to 200"));
  CHECK_THAT(refusal("radiation.ions.beam=runs.csv"), Contains("keep one of the two"));
  CHECK_THAT(field_of(findings_of(ion_study, {"radiation.bits=1e6",
                                              "radiation.ions.weibull.saturation=2 mm2/device"})),
             WithinRel(field_of(findings_of(ion_study)), 1e-9));
}

}  // namespace
}  // namespace upsetmc::radiation
