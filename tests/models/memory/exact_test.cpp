#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>

#include "models.hpp"
#include "reference_figures.hpp"

namespace upsetmc::memory_tests {
namespace {

TEST_CASE("the closed form meets every reference figure") {
  for (const ReferenceFigure& figure : reference_figures) {
    const auto interval = [](double seconds) {
      return seconds > 0 ? fmt::format("{} s", seconds) : "never";
    };
    const std::string keys = fmt::format(
        "words={}; data_bits={}; check_bits={}; corrects={}; upset_rate='{} /bit/day';"
        "scrubbing='mixed'; access_interval='{}'; scrub_interval='{}'",
        figure.words, figure.data_bits, figure.check_bits, figure.corrects,
        figure.upsets_per_bit_day, interval(figure.access_seconds), interval(figure.scrub_seconds));
    INFO(keys);
    const auto curve = curve_of(keys);
    CHECK(curve->mttf() == within(figure.mttf_hours, 1e-11));
    CHECK(curve->unreliability(figure.mission_hours) == within(figure.unreliability, 1e-11));
  }
}

TEST_CASE("both tails of the curve keep their digits") {
  // A 4-bit word with no scrubbing survives with chance 1.5 exp(-0.2 t) - 0.5 exp(-0.6 t).
  const auto curve = curve_of(tiny + "words=1; scrubbing='none'");
  CHECK(curve->reliability(3000) == within(1.5 * std::exp(-600.0), 1e-11));
  CHECK(curve->unreliability(1e-100) == within(0.06e-200, 1e-12));
  CHECK(curve->unreliability(0) == 0);
  CHECK(curve->unreliability(memory::never) == 1);
}

TEST_CASE("the true bounds hold the MTTF, and the paper's trapezoid lies below it") {
  const double period = 10.0 / 3600;
  for (const auto& [policy, excess] : {std::pair{"deterministic", 1.0 / 6}, {"mixed", 0.141}}) {
    const model::Plan plan =
        plan_of(paper + "size='128 MiB'", {fmt::format("memory.scrubbing={}", policy)});
    const findings::Record fields = testing::describe(plan).fields;
    const double mttf = plan.cases()[0].model->exact().curve->mttf();
    const auto bound = [&](const std::string& name) {
      return fields.number("mttf_bounds_hours." + name).value_or(0);
    };
    CHECK(bound("lower") < mttf);
    CHECK(bound("upper") > mttf);
    CHECK(bound("upper") - bound("lower") == within(period, 1e-6));
    CHECK((mttf - bound("trapezoid")) / period == within(excess, 0.005));
    CHECK(fields.number("scrub_bandwidth_bytes_per_second").value_or(0) ==
          within(0x1p27 / 10, 1e-12));
  }
}

TEST_CASE("regions, patrols and profiles match the forward equations") {
  const std::string regions =
      "regions=[{words=2}, {words=1, access_interval='never', check_bits=4, corrects=2},"
      "{words=1, access_interval='15 min'}];";
  const std::string slow =
      "profile=[{duration='2.5 h', factor=0.5}, {duration='0.5 h', factor=4}];";
  const std::string fast =
      "profile=[{duration='22.5 min', factor=0}, {duration='7.5 min', factor=5},"
      "{duration='15 min', factor=1}];";
  for (const std::string& keys : {
           regions + "scrubbing='mixed'",
           regions + "scrubbing='probabilistic'",
           regions + "scrubbing='mixed'; patrol=true",
           std::string("words=1; scrubbing='mixed'; patrol=true"),
           std::string("words=8; scrubbing='deterministic'; patrol=true"),
           slow + "words=3; scrubbing='none'",
           slow + "words=3; scrubbing='mixed'; patrol=false",
           fast + "words=3; scrubbing='deterministic'; patrol=false",
           fast + regions + "scrubbing='probabilistic'",
           fast + regions + "scrubbing='mixed'; patrol=false",
       }) {
    INFO(keys);
    const auto curve = curve_of(tiny + keys);
    const auto expected = brute_force(memory_of(tiny + keys));
    for (const double hours : {0.4, 1.1, 2.0, 2.7, 5.3, 17.9}) {
      CHECK(curve->unreliability(hours) == within(expected->unreliability(hours), 1e-9));
    }
    CHECK(curve->mttf() == within(area_under(*expected, 25 * curve->mttf(), 1.0 / 64), 2e-7));
  }
}

TEST_CASE("a patrol's sum over many words matches the sum word by word") {
  for (const std::string access : {"1 h", "2 min", "never"}) {
    const std::string keys = fmt::format(
        "words=256; data_bits=1; check_bits=3; upset_rate='0.01 /bit/h'; access_interval='{}';"
        "scrub_interval='2 h'; scrubbing='mixed'; patrol=true",
        access);
    const auto expected = brute_force(memory_of(keys));
    for (const double hours : {0.5, 1.9, 2.01, 3.3}) {
      CHECK(curve_of(keys)->unreliability(hours) == within(expected->unreliability(hours), 1e-7));
    }
  }
}

TEST_CASE("a patrol changes only the first period of a long life") {
  // A word's hazard after x hours is c x^2, so a period whose periods are cut short at random costs
  // two thirds of a whole one.
  const std::string keys = paper + "size='128 MiB'; scrubbing='deterministic';";
  const auto together = curve_of(keys);
  const auto patrol = curve_of(keys + "patrol=true");
  const double period = 10.0 / 3600;
  CHECK(patrol->unreliability(period) == within(together->unreliability(period) * 2 / 3, 1e-7));
  CHECK(patrol->mttf() == within(together->mttf() + period / 6, 1e-9));
  CHECK(curve_of("size='128 MiB'; data_bits=32; code='secded'; upset_rate='1e-5 /bit/day';"
                 "scrubbing='deterministic'; scrub_bandwidth='12.8 MiB/s'")
            ->mttf() == within(patrol->mttf(), 1e-12));
}

TEST_CASE("the MTTF over many profiles matches the area under the curve") {
  const std::string keys =
      "words=1; data_bits=1; check_bits=3; upset_rate='0.01 /bit/h'; access_interval='8 h';"
      "scrub_interval='40 h'; patrol=false; profile=[{duration='7.5 min', factor=3}, "
      "{duration='7.5 min', "
      "factor=0.2}]";
  for (const std::string policy : {"none", "probabilistic", "deterministic"}) {
    const auto curve = curve_of(keys, {"memory.scrubbing=" + policy});
    CHECK(curve->mttf() == within(area_under(*curve, 22 * curve->mttf(), 1.0 / 16), 1e-7));
  }
}

TEST_CASE("the MTTF of a memory that is read fast matches the area under the curve") {
  const std::string keys =
      "words=300; data_bits=1; check_bits=3; upset_rate='0.01 /bit/h'; access_interval='10 min';"
      "scrub_interval='40 h'; patrol=false; profile=[{duration='1 h', factor=3}, {duration='2 h', "
      "factor=0.2}]";
  for (const std::string policy : {"probabilistic", "mixed"}) {
    const auto curve = curve_of(keys, {"memory.scrubbing=" + policy});
    CHECK(curve->mttf() == within(area_under(*curve, 25 * curve->mttf(), 1.0 / 128), 1e-7));
  }
}

TEST_CASE("under SEC-DED the mean rate is off by the mean square of the factor") {
  const std::string orbit =
      paper +
      "size='1 MiB';"
      "profile=[{duration='90 min', factor=1}, {duration='10 min', factor=101}]";
  const auto ratio = [&](const Overrides& overrides) {
    return testing::describe(plan_of(orbit, overrides))
        .fields.number("mean_rate.mttf_ratio")
        .value_or(0);
  };
  const double mean_square = (0.9 + 0.1 * 101 * 101) / (11 * 11);
  CHECK(ratio({"memory.scrubbing=deterministic", "memory.patrol=false"}) ==
        within(mean_square, 1e-3));
  CHECK(ratio({"memory.scrubbing=probabilistic", "memory.access_interval=1 ms"}) ==
        within(mean_square, 1e-5));
  // A scrub period of whole orbits sees only their mean.
  CHECK(ratio({"memory.scrubbing=deterministic", "memory.scrub_interval=100 min",
               "memory.patrol=false", "memory.upset_rate=1e-9 /bit/day"}) == within(1, 1e-6));
}

TEST_CASE("a model without a closed form says why") {
  const auto why = [](const std::string& keys) {
    return plan_of(tiny + "words=4; scrubbing='mixed';" + keys).cases()[0].model->exact().why_none;
  };
  CHECK_THAT(why("burst_lengths=[0.9, 0.1]"), Catch::Contains("multi-cell"));
  std::string vast = "scrubbing='probabilistic'; regions=[";
  for (int i = 0; i < 256; ++i) vast += "{words=1},";
  vast += "]; profile=[";
  for (int i = 0; i < 1800; ++i) vast += fmt::format("{{duration='1 h', factor={}}},", i);
  CHECK_THAT(plan_of(tiny + vast + "]").cases()[0].model->exact().why_none,
             Catch::Contains("too many segments"));
  CHECK(curve_of(tiny + "words=4; scrubbing='mixed'; burst_lengths={2=1}")->mttf() ==
        within(1 / 1.6, 1e-12));
}

}  // namespace
}  // namespace upsetmc::memory_tests
