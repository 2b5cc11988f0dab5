#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>

#include "base/text.hpp"
#include "models.hpp"
#include "models/memory/exact/summed_curves.hpp"
#include "models/memory/model_kind.hpp"

namespace upsetmc::memory_tests {
namespace {

const std::string satellite =
    "size='512 MiB'; data_bits=64; code='secded'; cross_section='2e-14 cm2/bit';"
    "scrubbing='deterministic'; scrub_interval='10 min';";

/// An orbit of 100 min whose anomaly begins after so many.
std::string orbit_from(int minutes) {
  return fmt::format(
      "profile=[{{duration='{} min', flux='2 /cm2/s'}}, {{duration='10 min', flux='1000 /cm2/s'}},"
      "{{duration='{} min', flux='2 /cm2/s'}}];",
      minutes, 90 - minutes);
}

double years(const std::string& keys, const Overrides& overrides = {}) {
  return curve_of(keys, overrides)->mttf() / hours_per_year;
}

TEST_CASE("a scrubber is not locked to an orbit unless the study says so") {
  CHECK(years(satellite + orbit_from(45)) == within(11.53, 5e-4));
  CHECK(years(satellite + orbit_from(40)) == within(years(satellite + orbit_from(45)), 1e-6));
  CHECK(years(satellite + orbit_from(45), {"memory.scrub_interval=601 s"}) == within(11.52, 2e-3));
  CHECK(years(satellite + orbit_from(45) + "patrol=false") == within(15.34, 5e-4));
  CHECK(years(satellite + orbit_from(40) + "patrol=false") == within(7.70, 1e-3));

  const Overrides small_part{"memory.size=unset",
                             "memory.regions=[{size='1 MiB'}, {size='511 MiB', code='dected'}]"};
  CHECK(years(satellite + orbit_from(45), small_part) == within(11.53 * 512, 1e-3));
  CHECK(years(satellite + orbit_from(40) + "patrol_order='in-turn'", small_part) ==
        within(7.70 * 512, 5e-3));
}

TEST_CASE("locked scrub passes get a caution where they change the result") {
  const auto cautions = [](const std::string& keys, const Overrides& overrides = {}) {
    return testing::describe(plan_of(satellite + orbit_from(45) + keys, overrides)).cautions;
  };
  CHECK(cautions("").empty());
  // Passes that drift through the orbit meet all of it alike, unless they drift too slowly.
  CHECK(cautions("patrol=false", {"memory.scrub_interval=601.2345 s"}).empty());
  CHECK(cautions("patrol=false", {"memory.scrub_interval=600.00001 s"}).size() == 1);
  CHECK(cautions("patrol=false", {"memory.scrub_interval=10 s"}).empty());
  CHECK_THAT(cautions("patrol=false").at(0), Catch::Contains("patrol = true"));
  CHECK(cautions("patrol=false; burst_lengths=[0.9, 0.1]; interleave=4").size() == 1);

  const auto irregular = [](const std::string& keys, const std::string& key) {
    return plan_of(satellite + orbit_from(45) + keys).cases()[0].model->irregularity(key);
  };
  CHECK(!irregular("", "memory.scrub_interval"));
  CHECK(!irregular("patrol=false", "memory.cross_section"));
  CHECK(irregular("patrol=false", "memory.scrub_interval").value().periods.at(0) ==
        Approx(100.0 / 60));
  CHECK(irregular("patrol=false", "memory.profile.0.duration").value().periods.empty());
}

TEST_CASE("the MTTF counts the few lives that outlast a flare") {
  // A flare of a hours has the exposure x. A scrub pass parts it in the share a / T of the words,
  // whose squared exposures then add up to 2 x^2 / 3 on average. Survivors meet a steady hazard.
  const auto curve = curve_of(
      "size='4 GiB'; data_bits=64; code='secded'; upset_rate='1e-9 /bit/day';"
      "scrubbing='deterministic'; scrub_bandwidth='1 MiB/s';"
      "profile=[{duration='1 h', factor=90000}, {duration='1000 years', factor=1}]");
  const double period = 4096.0 / 3600;
  const double per_square = 0x1p29 * 72 * 71 / 2 * std::pow(1e-9 / 24, 2);
  const double in_flare = per_square * 90000.0 * 90000 * (1 - 1 / (3 * period));
  CHECK(-std::log(curve->reliability(3)) == within(in_flare, 1e-3));
  const double quiet = per_square * period;
  const double survivors = curve->reliability(3) * -std::expm1(-quiet * 8.76e6) / quiet;
  CHECK(curve->mttf() == within(survivors + area_under(*curve, 3, 1.0 / 512), 1e-4));
}

TEST_CASE("any interval under any profile matches the forward equations") {
  const std::string slow =
      "profile=[{duration='2.4375 h', factor=0.5}, {duration='0.5 h', factor=4}];";
  const std::string fast =
      "profile=[{duration='22.5 min', factor=0}, {duration='7.5 min', factor=5},"
      "{duration='11.25 min', factor=1}];";
  const std::string regions =
      "regions=[{words=2}, {words=1, access_interval='never', check_bits=4, corrects=2},"
      "{words=1, access_interval='15 min'}];";
  const std::string own =
      "regions=[{words=2, upset_rate='0.2 /bit/h'}, {words=2, scrub_interval='0.75 h'},"
      "{words=1, scrub_interval='never', upset_rate='0.05 /bit/h'},"
      "{words=1, scrub_interval='1.25 h', patrol=false}, {words=9, upset_rate='0 /bit/h'}];";
  for (const std::string& keys : {
           slow + "words=1; scrubbing='mixed'",
           slow + "words=4; scrubbing='deterministic'",
           fast + "words=8; scrubbing='mixed'",
           fast + regions + "scrubbing='mixed'",
           fast + regions + "scrubbing='mixed'; patrol_order='in-turn'",
           slow + own + "scrubbing='mixed'",
           own + "scrubbing='mixed'",
           own + "scrubbing='deterministic'; patrol=true; patrol_order='side-by-side'",
       }) {
    INFO(keys);
    const auto curve = curve_of(tiny + keys);
    const auto expected = brute_force(memory_of(tiny + keys));
    for (const double hours : {0.4, 1.1, 2.0, 2.7, 5.3, 17.9}) {
      CHECK(curve->unreliability(hours) == within(expected->unreliability(hours), 1e-9));
    }
    CHECK(curve->mttf() == within(area_under(*expected, 25 * curve->mttf(), 1.0 / 64), 1e-6));
  }
}

TEST_CASE("a patrol's integral over many words matches the sum word by word under a profile") {
  const std::string shared =
      "data_bits=1; check_bits=3; upset_rate='0.002 /bit/h'; scrubbing='mixed';"
      "profile=[{duration='1.3 h', factor=0.5}, {duration='0.2 h', factor=9}];";
  for (const std::string keys :
       {"words=1500; access_interval='never'; scrub_interval='0.77 h'",
        "words=1500; access_interval='20 min'; scrub_interval='3.21 h'",
        "regions=[{words=1100}, {words=1100, upset_rate='0.001 /bit/h'}]; patrol_order='in-turn';"
        "access_interval='never'; scrub_interval='0.77 h'"}) {
    INFO(keys);
    const std::vector<double> hours{0.5, 1.45, 3.3, 7.0};
    const std::vector<double> expected =
        brute_force(memory_of(shared + keys))->unreliabilities(hours);
    const auto curve = curve_of(shared + keys);
    for (std::size_t i = 0; i < hours.size(); ++i) {
      CHECK(curve->unreliability(hours[i]) == within(expected[i], 1e-5));
    }
    CHECK(curve->mttf() == within(area_under(*curve, 20 * curve->mttf(), 1.0 / 8), 1e-4));
  }
}

TEST_CASE("the two curves for locked scrub passes agree in large memories") {
  for (const std::string keys :
       {"scrubbing='deterministic'; scrub_interval='10 s'",
        "scrubbing='mixed'; scrub_interval='640 s'; access_interval='1 min'",
        "scrubbing='mixed'; scrub_interval='1 day'; access_interval='5 h'",
        "scrubbing='probabilistic'; access_interval='1 ms'"}) {
    INFO(keys);
    const std::string study =
        "size='1 GiB'; data_bits=64; code='dected'; patrol=false;"
        "cross_section='2e-13 cm2/bit';" +
        orbit_from(40) + keys;
    const auto periodic = curve_of(study);
    const auto general = memory::profiled_curve(memory_of(study)).curve;
    CHECK(general->mttf() == within(periodic->mttf(), 1e-6));
    for (const double hours : {0.01, 0.7, 30.0, 1e5}) {
      CHECK(general->unreliability(hours) == within(periodic->unreliability(hours), 1e-6));
    }
  }
}

TEST_CASE("passes that are nearly in step with the profile get no curve rather than a wrong one") {
  const auto why = [](const std::string& keys, const std::string& size) {
    return plan_of(satellite + orbit_from(45) + keys,
                   {"memory.scrub_interval=600.00001 s", "memory.size=" + size})
        .cases()[0]
        .model->exact()
        .why_none;
  };
  CHECK_THAT(why("patrol=false", "1 GiB"), Catch::Contains("repeat together"));
  CHECK_THAT(why("", "8 B"), Catch::Contains("not quite"));
  CHECK(why("", "1 KiB").empty());
}

model::Plan with_series(const std::string& csv, const Overrides& overrides = {}) {
  return testing::read_study(study_text(satellite + "profile='series.csv'"), {memory::model_kind()},
                             overrides, {{"series.csv", csv}});
}

TEST_CASE("a time series is the profile whose rows last until the next") {
  const double expected = curve_of(satellite + orbit_from(40))->mttf();
  for (const std::string csv :
       {"time (min),flux (/cm2/s)\n5,2\n45,1000\n55,2\n80,2\n",
        "Timestamp,flux\n2024-02-28T23:30:00Z,2 /cm2/s\n2024-02-29T00:10:00Z,1000 /cm2/s\n"
        "2024-02-29T00:20:00Z,2 /cm2/s\n2024-02-29T00:45:00Z,2 /cm2/s\n"}) {
    CHECK(with_series(csv).cases()[0].model->exact().curve->mttf() == within(expected, 1e-9));
  }
  CHECK_THROWS_WITH(with_series("time (min),flux (/cm2/s)\n5,2\n"), Catch::Contains("one row"));
}

TEST_CASE("a long series has the curve of the orbit that it repeats") {
  std::string csv = "time (min),flux (/cm2/s)\n";
  for (int row = 0; row < 3000; ++row) {
    csv += fmt::format("{},{}\n", 10 * row, row % 10 == 4 ? 1000 : 2);
  }
  for (const Overrides& overrides :
       {Overrides{"memory.scrub_interval=7 min", "memory.cross_section=2e-13 cm2/bit"},
        {"memory.scrub_interval=3.3 day"},
        {"memory.scrubbing=mixed", "memory.access_interval=3 min"}}) {
    INFO(overrides.front());
    const auto orbit = curve_of(satellite + orbit_from(40), overrides);
    const auto series = with_series(csv, overrides).cases()[0].model->exact().curve;
    CHECK(series->mttf() == within(orbit->mttf(), 1e-4));
    for (const double hours : {0.8, 77.0, 1000.0}) {
      CHECK(series->unreliability(hours) == within(orbit->unreliability(hours), 1e-6));
    }
  }
}

TEST_CASE("regions have their own rates, and a device's figures are shared among its bits") {
  const std::string shape = "data_bits=64; code='secded'; scrubbing='none';";
  const auto per_day = [&](const std::string& keys) {
    return memory_of(shape + keys).strike_rate() * hours_per_day;
  };
  CHECK(per_day("size='3 MiB'; upset_rate='5 /device/day'") == Approx(5));
  CHECK(per_day("size='3 MiB'; cross_section='1e-6 cm2/device'; flux='1e6 /cm2/h'") == Approx(24));
  CHECK(per_day("regions=[{words=10, upset_rate='2 /device/day'}, {words=100}];"
                "upset_rate='1e-3 /bit/day'") == Approx(2 + 7.2));
  const std::string parts =
      "regions=[{words=10, cross_section='1e-6 cm2/bit'}, {words=100}];"
      "cross_section='1e-8 cm2/bit';";
  CHECK(per_day(parts + "flux='1000 /cm2/h'") == Approx(24 * (0.72 + 0.072)));
  CHECK(per_day(parts + "profile=[{duration='1 h', flux='0 /cm2/h'}, {duration='1 h', "
                        "flux='2000 /cm2/h'}]") == Approx(24 * (0.72 + 0.072)));
  CHECK_THAT(testing::refusal(study_text(shape + parts +
                                         "profile=[{duration='1 h', "
                                         "upset_rate='1 /bit/h'}]"),
                              {memory::model_kind()}),
             Catch::Contains("the profile sets this region's rate"));

  const memory::Memory fpga = memory_of(
      "data_bits=64; code='secded'; scrubbing='deterministic'; upset_rate='1e-7 /bit/day';"
      "scrub_bandwidth='1 MiB/s'; regions=[{size='36 MiB'}, {size='1 MiB', scrub_interval='2 h'}]");
  CHECK(fpga.regions[0].scrubber.hours == Approx(0.01));
  CHECK(fpga.regions[0].patrolled_throughout());
  CHECK(fpga.regions[1].scrubber.hours == 2);
  CHECK(!fpga.regions[1].patrolled());
}

}  // namespace
}  // namespace upsetmc::memory_tests
