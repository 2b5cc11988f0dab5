#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "models.hpp"
#include "models/memory/model_kind.hpp"

namespace upsetmc::memory_tests {
namespace {

const std::string coded =
    "data_bits=64; code='secded'; upset_rate='1e-5 /bit/day'; scrubbing='mixed';"
    "access_interval='10 s'; scrub_interval='1 h';";
const std::string sized = coded + "size='1 MiB';";

double field(const findings::Findings& found, const std::string& key) {
  const auto number = found.fields.number(key);
  REQUIRE(number);
  return number.value_or(0);
}

findings::Findings simulated(const std::string& keys, const Overrides& overrides) {
  const model::Plan plan = plan_of(keys, overrides);
  const kernels::Tally tally = testing::simulate(plan);
  return testing::describe(plan, 0, &tally);
}

TEST_CASE("a named code fills in the check bits for any width") {
  struct Row {
    const char* code;
    int data_bits;
    int check_bits;
    int corrects;
    int detects;
  };
  for (const Row& row : {Row{"none", 32, 0, 0, 0},
                         {"parity", 8, 1, 0, 1},
                         {"sec", 4, 3, 1, 1},
                         {"secded", 1, 3, 1, 2},
                         {"secded", 32, 7, 1, 2},
                         {"secded", 57, 7, 1, 2},
                         {"secded", 58, 8, 1, 2},
                         {"secded", 128, 9, 1, 2},
                         {"dec", 7, 8, 2, 2},
                         {"dec", 32, 12, 2, 2},
                         {"dected", 64, 15, 2, 3},
                         {"dected", 4096, 27, 2, 3}}) {
    const findings::Findings found =
        testing::describe(plan_of(sized, {fmt::format("memory.code={}", row.code),
                                          fmt::format("memory.data_bits={}", row.data_bits)}));
    INFO(row.code << " of " << row.data_bits);
    CHECK(field(found, "code.check_bits") == row.check_bits);
    CHECK(field(found, "code.corrects") == row.corrects);
    CHECK(field(found, "code.detects") == row.detects);
  }
  const std::string spelled = paper + "words=1; scrubbing='none'";
  CHECK(field(testing::describe(plan_of(spelled)), "code.detects") == 2);
  CHECK(field(testing::describe(plan_of(spelled, {"memory.check_bits=6"})), "code.detects") == 1);
}

TEST_CASE("a rate may be a cross-section times a flux, in a profile too") {
  const std::string shape = "words=8; data_bits=8; code='secded'; scrubbing='none';";
  const double expected = curve_of(shape + "upset_rate='3e-10 /bit/h'")->mttf();
  CHECK(curve_of(shape + "cross_section='1e-14 cm2/bit'; flux='3e4 /cm2/h'")->mttf() ==
        Approx(expected));
  const auto profiled = [&](const std::string& keys) { return memory_of(shape + keys).upset_rate; };
  CHECK(profiled("cross_section='1e-14 cm2/bit'; profile=[{duration='3 h', flux='0 /cm2/h'},"
                 "{duration='1 h', flux='4e4 /cm2/h'}]") == Approx(1e-10));
  CHECK(profiled("upset_rate='1e-10 /bit/h'; profile=[{duration='1 h', factor=2},"
                 "{duration='1 h', upset_rate='6e-10 /bit/h'}]") == Approx(4e-10));
  CHECK(profiled("upset_rate='1e-10 /bit/h'; profile=[{duration='1 h', factor=0}]") == 0);
}

TEST_CASE("bad input is refused with its line, cause and fix") {
  const auto many = [](const std::string& item, int count) {
    std::string list = "[";
    for (int i = 0; i < count; ++i) list += item + ",";
    return list + "]";
  };
  const std::string step = "{duration='1 h', factor=2}";
  const std::vector<std::pair<std::string, std::string>> cases{
      {coded, "memory.size is missing"},
      {sized + "words=4", "study.toml:9: memory.words: size is given too; keep one"},
      {coded + "size='2 EiB'", "limit of 1 EiB"},
      {coded + "size='4 B'", "less than one word"},
      {coded + "regions=[{size='1 EiB'}, {size='1 GiB'}]", "limit of 1 EiB"},
      {coded + "regions=[]", "there are 0 regions"},
      {coded + "regions=" + many("{words=1}", 257), "limit of 256"},
      {coded + "regions=[{name='a', words=1}, {name='a', words=1}]", "another region is named"},
      {coded + "regions=[{words=1, check_bits=16}]", "regions.0.corrects is missing"},
      {sized + "regions=[{words=1}]", "the regions give the memory's size"},
      {sized + "check_bits=7", "has check_bits = 8"},
      {"words=1; data_bits=99; check_bits=99; scrubbing='none'; corrects=73", "limit of 72"},
      {paper + "words=1; scrubbing='none'; detects=0", "too small"},
      {sized + "flux='1 /cm2/s'", "upset_rate is given too"},
      {sized + "scrub_bandwidth='1 MiB/s'", "scrub_interval is given too"},
      {sized + "burst_lengths=[0.9, 0.2]", "add up to 1.1"},
      {sized + "burst_lengths=1", "distribution is needed"},
      {sized + "burst_lengths={two=1}", "not a burst length"},
      {sized + "burst_lengths={257=1}", "limit of 256"},
      {sized + "burst_lengths={73=1}", "longer than a row of 72"},
      {sized + "burst_lengths={2=1}; interleave=1025", "limit of 1,024"},
      {tiny + "words=1; scrubbing='none'; corrects=3; burst_lengths={2=1}", "more than half"},
      {sized + "profile=[]", "there are 0 segments"},
      {coded + "regions=[{words=1, patrol=true}]", "shares the memory's scrubber"},
      {sized + "radiation='a.toml'", "upset_rate is given too"},
      {sized + "profile=[{duration='1 h'}]", "has no rate"},
      {sized + "profile=[{duration='1 h', flux='1 /cm2/s'}]", "cross_section is missing"},
      {sized + "profile=[{duration='1 ps', factor=1}, " + step + "]", "is lost in a profile"},
      {sized + "profile=[{duration='1 ps', factor=1}, {duration='1 ps', factor=2}]",
       "factor of 1e12"},
  };
  for (const auto& [keys, cause] : cases) {
    CHECK_THAT(testing::refusal(study_text(keys), {memory::model_kind()}), Catch::Contains(cause));
  }
  for (const auto& [change, cause] :
       {std::pair{"memory.upset_rate=1e-101 /bit/h", "1e-100 to 1e30"},
        {"memory.upset_rate=1e31 /bit/h", "1e-100 to 1e30"},
        {"memory.scrub_interval=1e61 h", "1e-30 to 1e60"},
        {"memory.access_interval=1e-31 h", "1e-30 to 1e60"},
        {"memory.data_bits=1048577", "limit of 1,048,576"}}) {
    CHECK_THAT(testing::refusal(study_text(sized), {memory::model_kind()}, {change}),
               Catch::Contains(cause));
  }
  CHECK_THAT(testing::refusal(study_text(sized), {memory::model_kind()},
                              {"memory.code=dec", "memory.upset_rate=1e-90 /bit/h"}),
             Catch::Contains("the limit is 1e200"));
}

TEST_CASE("doubtful input gets a warning") {
  const auto warnings = [](const std::string& keys) {
    std::string all;
    const model::Plan plan = plan_of(keys);
    for (const std::string& warning : plan.warnings()) all += warning;
    return all;
  };
  CHECK(warnings(sized).empty());
  CHECK(warnings(sized + "[sweep]; 'memory.scrubbing'=['none', 'probabilistic', 'deterministic']")
            .empty());
  CHECK_THAT(warnings(coded + "size='20 B'"), Catch::Contains("rounded to the nearest word"));
  CHECK_THAT(warnings(sized + "interleave=4"), Catch::Contains("interleave has no effect"));
  CHECK_THAT(warnings(paper + "words=1; scrubbing='mixed'; corrects=2"),
             Catch::Contains("no code of"));
}

TEST_CASE("auto picks the cheaper engine, and says why if that is direct") {
  CHECK(plan_of(sized).cases()[0].model->simulation().value().engine == "skip");
  const std::string busy = tiny + "words=1; corrects=2; scrubbing='none'";
  CHECK(plan_of(busy).cases()[0].model->simulation().value().engine == "direct");
  CHECK_THAT(simulated(busy, {"run.trials=10"}).notes.at(0),
             Catch::Contains("direct engine was picked"));
  CHECK(simulated(busy, {"run.trials=10", "run.engine=direct"}).notes.empty());
}

TEST_CASE("direct refuses a memory whose dirty words would not fit") {
  const model::Plan plan =
      plan_of(paper + "size='1 PiB'; scrubbing='none'; corrects=2", {"run.engine=direct"});
  CHECK_THROWS_AS(plan.cases()[0].model->simulation(), InputError);
  CHECK_THROWS_WITH(plan.cases()[0].model->simulation(), Catch::Contains("wrong bits at once"));
}

TEST_CASE("direct counts the corrections that are expected") {
  // Each count is over 3e5 upsets or more, so 1% is above five standard errors.
  const std::string small = coded + "words=4096;";
  for (const std::string& keys : {small, small + "burst_lengths=[0.6, 0.3, 0.1]; interleave=4"}) {
    const findings::Findings found =
        simulated(keys, {"run.engine=direct", "run.trials=100", "run.horizon=3 years"});
    CHECK(field(found, "corrected_errors_per_day.counted") ==
          Approx(field(found, "corrected_errors_per_day.expected")).epsilon(0.01));
    CHECK(field(found, "upsets_per_day") == Approx(4096 * 72e-5));
  }
  const findings::Findings unscrubbed =
      simulated(small, {"run.engine=direct", "run.trials=100", "memory.scrubbing=none"});
  CHECK(field(unscrubbed, "corrected_errors_per_day.counted") == 0);
  CHECK(field(unscrubbed, "corrected_errors_per_day.expected") == 0);
}

TEST_CASE("failures are split by what the code detects, and by region") {
  // A margin of 0.01 is over 4.4 standard errors: a false alarm once in 1e5 for each.
  for (const std::string engine : {"run.engine=skip", "run.engine=direct"}) {
    const findings::Findings bursts = simulated(sized + "burst_lengths=[0.6, 0.3, 0.1]",
                                                {engine, "run.trials=5e4", "run.mission=1 year"});
    CHECK(field(bursts, "possibly_silent_share.estimate") == Approx(0.25).margin(0.01));
    CHECK(field(bursts, "possibly_silent.estimate") ==
          field(bursts, "possibly_silent_share.estimate"));
    CHECK(field(bursts, "failures.detected") + field(bursts, "failures.possibly_silent") == 5e4);

    const findings::Findings regions =
        simulated(coded + "regions=[{words=64, code='parity'}, {words=195, code='none'}]",
                  {engine, "run.trials=5e4"});
    CHECK(field(regions, "possibly_silent_share.estimate") == Approx(0.75).margin(0.01));
    CHECK(findings::as_number(regions.tables.at(0).rows.at(1).at(10)) ==
          field(regions, "possibly_silent_share.estimate"));
  }
  for (const auto& [code, silent] : {std::pair{"secded", 0.0}, {"sec", 1.0}, {"dec", 1.0}}) {
    const findings::Findings found = simulated(
        sized, {fmt::format("memory.code={}", code), "run.trials=3000", "run.mission=1e20 h"});
    CHECK(field(found, "possibly_silent_share.exact") == silent);
    CHECK(field(found, "failures.possibly_silent") == 3000 * silent);
    CHECK(field(found, "detected.estimate") == 1 - silent);
  }
}

TEST_CASE("the mean rate's error is simulated where it has no closed form") {
  // The ratio's standard error is 1.4%.
  const findings::Findings found =
      simulated(sized +
                    "burst_lengths=[0.9, 0.1]; interleave=2;"
                    "profile=[{duration='90 h', factor=0}, {duration='10 h', factor=10}]",
                {"run.trials=1e4"});
  CHECK(field(found, "mean_rate.mttf_ratio") == Approx(10).epsilon(0.07));
  CHECK(field(found, "mean_rate.mttf_ratio_high") - field(found, "mean_rate.mttf_ratio_low") ==
        Approx(2 * 1.96 * 0.14).epsilon(0.15));
  CHECK(field(found, "mean_rate.mttf_std_error_hours") > 0);
}

}  // namespace
}  // namespace upsetmc::memory_tests
