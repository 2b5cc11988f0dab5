// Each statistical check here raises a false alarm with probability 1e-5, and there are under 500.
#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "kernels/core/random.hpp"
#include "models/interface/blocks.hpp"
#include "models/memory/models.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::memory_tests {
namespace {

void check_against_exact(const std::string& keys, const std::string& engine, double trials) {
  INFO(engine << ": " << keys);
  const kernels::Tally tally = run(keys, engine, trials);
  const auto curve = curve_of(keys);
  CHECK(testing::ks_p_value(tally, *curve) > false_alarm);
  const stats::Estimate mean = stats::mean_lifetime(tally, 0.95);
  CHECK(std::abs(mean.value.value_or(0) - curve->mttf()) <
        most_sigmas * mean.std_error.value_or(0));
}

const std::string tiny_mixed = tiny + "scrubbing='mixed';";
const std::string flare = "profile=[{duration='2.5 h', factor=0.5}, {duration='0.5 h', factor=4}];";
const std::string blinking =
    "profile=[{duration='20 min', factor=0}, {duration='7 min', factor=5}];";
const std::string three_regions =
    "regions=[{words=2}, {words=2, access_interval='never', check_bits=4, corrects=2},"
    "{words=2, access_interval='15 min'}];";
const std::string own_keys =
    "regions=[{words=2, upset_rate='0.2 /bit/h'}, {words=3, scrub_interval='0.7 h', patrol=true},"
    "{words=1, scrub_interval='never', upset_rate='0.05 /bit/h'}, {words=9, upset_rate='0 "
    "/bit/h'}];";

TEST_CASE("both engines match the closed form in tiny words at high rates") {
  for (const std::string engine : {"skip", "direct"}) {
    for (const std::string policy : {"none", "probabilistic", "deterministic", "mixed"}) {
      for (const std::string shape : {"words=1", "words=3", "words=40", "words=2; corrects=2"}) {
        check_against_exact(fmt::format("{}{}; scrubbing='{}'", tiny, shape, policy), engine, 4e4);
      }
    }
    for (const std::string& keys : std::vector<std::string>{
             "words=3; corrects=0", "words=2; corrects=3", "words=5; patrol=true", three_regions,
             three_regions + "patrol=true", flare + "words=2", blinking + three_regions,
             blinking + "words=2; patrol=false", own_keys, flare + own_keys}) {
      check_against_exact(tiny_mixed + keys, engine, 4e4);
    }
    check_against_exact(tiny + blinking + "words=2; scrubbing='probabilistic'", engine, 4e4);
  }
}

TEST_CASE("the vector kernel is right where it hands many trials over") {
  // Here the look-back changes each MTTF by a percent or more.
  const std::string word = "data_bits=1; check_bits=3; upset_rate='0.003 /bit/h';";
  check_against_exact(word + "words=1; scrubbing='probabilistic'; access_interval='1 h'", "skip",
                      3e5);
  check_against_exact(word + "words=1; scrubbing='deterministic'; scrub_interval='12 h'", "skip",
                      3e5);
  check_against_exact(word + "words=100; scrubbing='none'", "skip", 3e5);
}

TEST_CASE("a wrong model fails these checks") {
  const std::string keys = tiny + "words=3; scrubbing='mixed';";
  const kernels::Tally direct = run(keys, "direct", 4e4);
  const kernels::Tally skip = run(keys, "skip", 4e4, {"run.seed=2"});
  CHECK(testing::two_sample_p_value(direct, skip) > false_alarm);
  for (const std::string change :
       {"memory.upset_rate=0.104 /bit/h", "memory.patrol=true", "memory.scrub_interval=2.5 h"}) {
    INFO(change);
    CHECK(testing::ks_p_value(direct, *curve_of(keys, {change})) < false_alarm);
    CHECK(testing::ks_p_value(skip, *curve_of(keys, {change})) < false_alarm);
  }
  CHECK(testing::two_sample_p_value(direct, run(keys, "skip", 4e4, {"memory.words=4"})) <
        false_alarm);
  const std::string real = paper + "size='128 MiB'; scrubbing='mixed'";
  CHECK(testing::ks_p_value(run(real, "skip", 1e6),
                            *curve_of(real, {"memory.upset_rate=1.01e-5 /bit/day"})) < false_alarm);
}

TEST_CASE("skip matches the closed form from one word to an exbibyte") {
  for (const std::string policy : {"none", "probabilistic", "deterministic", "mixed"}) {
    for (const std::string size : {"4 B", "128 MiB", "1 PiB", "1 EiB"}) {
      for (const int corrects : {0, 1, 2, 3}) {
        check_against_exact(
            fmt::format("{}size='{}'; scrubbing='{}'; corrects={}", paper, size, policy, corrects),
            "skip", corrects == 1 ? 2e5 : 1e4);
      }
    }
  }
  const std::string orbit =
      "profile=[{duration='85 min', factor=1}, {duration='10 min', factor=300}];";
  const std::string word = "words=1; data_bits=32; check_bits=7; upset_rate='1e-15 /bit/day';";
  for (const std::string& keys : std::vector<std::string>{
           word + "scrubbing='deterministic'; scrub_interval='1 s'",
           word + "scrubbing='deterministic'; scrub_interval='1e40 years'",
           word + orbit + "scrubbing='deterministic'; scrub_interval='19 min'",
           word + orbit + "scrubbing='mixed'; scrub_interval='1 day'; access_interval='1 h'",
           word + orbit + "scrubbing='deterministic'; scrub_interval='19 min'; patrol=false",
           word + orbit + "scrubbing='none'",
           paper + "scrubbing='deterministic'; regions=[{size='1 GiB'}, {size='1 MiB', "
                   "scrub_interval='3.1 h'}]",
           paper + orbit + "size='1 GiB'; scrubbing='probabilistic'; corrects=2",
           paper + orbit + "size='1 TiB'; scrubbing='mixed'",
           paper + "size='1 PiB'; scrubbing='mixed'; patrol=true",
           paper + "size='1 GiB'; scrubbing='probabilistic'; corrects=16",
           paper + "scrubbing='probabilistic'; regions=[{size='1 TiB'}, {size='1 KiB', "
                   "access_interval='never'}]",
       }) {
    check_against_exact(keys, "skip", 1e4);
  }
}

TEST_CASE("a life far shorter than a segment does not reach back into the profile's end") {
  check_against_exact(
      "words=20000; data_bits=19; check_bits=20; corrects=5; upset_rate='2e4 /bit/h';"
      "scrubbing='none'; profile=[{duration='1e6 h', factor=1}, {duration='1e4 h', factor=1000}]",
      "skip", 2e4);
}

TEST_CASE("a gap of many profiles keeps its place in a far shorter scrub period") {
  check_against_exact(
      "words=1048576; data_bits=1000; check_bits=40; corrects=3; upset_rate='1e-6 /bit/h';"
      "scrubbing='deterministic'; scrub_interval='0.001 h'; patrol=false;"
      "profile=[{duration='1e6 h', factor=1}, {duration='1e6 h', factor=0}]",
      "skip", 3e4);
}

TEST_CASE("direct runs the paper's 1 MiB memory at 1e-4 upsets a bit and day") {
  check_against_exact(
      "size='1 MiB'; data_bits=32; check_bits=7; upset_rate='1e-4 /bit/day';"
      "scrubbing='mixed'; access_interval='10 s'; scrub_interval='10 s'",
      "direct", 24);
  // Thousands of dirty words make the table grow, and long lives make the clock move its origin.
  check_against_exact(paper + "size='16 MiB'; scrubbing='none'", "direct", 2e3);
  check_against_exact(
      "words=3000; data_bits=8; code='dec'; upset_rate='1e-3 /bit/h';"
      "scrubbing='mixed'; access_interval='1 h'; scrub_interval='3 h'",
      "direct", 2e3);
}

TEST_CASE("multi-cell upsets match the forward equations") {
  const std::string bursts = "burst_lengths=[0.6, 0.3, 0.1];";
  for (const std::string& keys : std::vector<std::string>{
           bursts + "words=2; scrubbing='mixed'; corrects=2",
           bursts + "words=2; interleave=2; scrubbing='probabilistic'",
           bursts + "words=2; interleave=2; scrubbing='none'; corrects=2",
           bursts + "words=6; interleave=3; scrubbing='mixed'; patrol=true",
           blinking + bursts + "words=4; interleave=2; scrubbing='mixed'; patrol=true",
           flare + "burst_lengths={2=0.9, 5=0.1}; words=2; interleave=2; "
                   "scrubbing='probabilistic'; corrects=2",
       }) {
    INFO(keys);
    const auto expected = brute_force(memory_of(tiny + keys));
    for (const std::string engine : {"skip", "direct"}) {
      CHECK(testing::ks_p_value(run(tiny + keys, engine, 4e4), *expected) > false_alarm);
    }
    CHECK(testing::ks_p_value(run(tiny + keys, "skip", 1e4, {"memory.burst_lengths=[0.9, 0.1]"}),
                              *expected) < false_alarm);
  }
}

TEST_CASE("the engines agree on random memories, in their lifetimes and their causes") {
  kernels::Draws draws({2024});
  const auto pick = [&](std::vector<std::string> options) {
    return options[draws.below(options.size())];
  };
  for (int model = 0; model < 20; ++model) {
    std::string keys =
        "data_bits=4; upset_rate='0.01 /bit/h'; access_interval='1 h'; scrub_interval='3 h';";
    keys += pick({"code='secded';", "code='dec';"});
    keys += pick({"scrubbing='none';", "scrubbing='probabilistic';", "scrubbing='mixed';",
                  "scrubbing='deterministic'; patrol=true;"});
    keys += pick(
        {"words=8;", "words=64;", "regions=[{words=8, access_interval='never'}, {words=24}];"});
    keys += pick({"", flare, blinking});
    keys += pick({"burst_lengths=[0.7, 0.2, 0.1];", "burst_lengths={1=0.9, 4=0.09, 9=0.01};"});
    keys += pick({"interleave=2", "interleave=4", "interleave=8"});
    INFO(keys);
    const kernels::Tally skip = run(keys, "skip", 1e4);
    const kernels::Tally direct = run(keys, "direct", 1e4, {"run.seed=2"});
    CHECK(testing::two_sample_p_value(skip, direct) > false_alarm);
    const auto silent = [&](const kernels::Tally& tally) {
      return testing::describe(plan_of(keys), 0, &tally)
          .fields.number("failures.possibly_silent")
          .value_or(-1);
    };
    CHECK(std::abs(silent(skip) - silent(direct)) <=
          most_sigmas * std::sqrt(silent(skip) + silent(direct)));
  }
}

TEST_CASE("a horizon censors trials, and a memory that cannot fail is immortal") {
  for (const std::string engine : {"skip", "direct"}) {
    for (const std::string& shape : std::vector<std::string>{"words=3", flare + three_regions}) {
      const std::string keys = tiny_mixed + shape;
      const kernels::Tally tally = run(keys, engine, 4e4, {"run.horizon=3.3 h"});
      CHECK(tally.censored > 0);
      CHECK(tally.immortal == 0);
      CHECK(testing::ks_p_value(tally, *curve_of(keys)) > false_alarm);
    }
    for (const std::string change : {"memory.upset_rate=0 /bit/h", "memory.corrects=4"}) {
      const std::string keys = tiny + "words=3; scrubbing='mixed'";
      CHECK(run(keys, engine, 100, {change}).immortal == 100);
      CHECK(curve_of(keys, {change})->mttf() == memory::never);
      CHECK(curve_of(keys, {change})->eventual_failure() == 0);
    }
  }
  const std::string real = paper + "size='1 PiB'; scrubbing='mixed'";
  CHECK(testing::ks_p_value(run(real, "skip", 2e5, {"run.horizon=14 s"}), *curve_of(real)) >
        false_alarm);
}

TEST_CASE("every instruction set is right, and the fused ones give the same bits") {
  for (const auto& [keys, engine] : {std::pair{paper + "size='1 PiB'; scrubbing='mixed'", "skip"},
                                     {paper + "words=1; scrubbing='mixed'", "skip"},
                                     {paper + "size='1 MiB'; scrubbing='none'", "skip"},
                                     {tiny + three_regions + "scrubbing='mixed'", "skip"},
                                     {tiny + "words=3; scrubbing='mixed'", "direct"}}) {
    std::vector<kernels::Tally> fused;
    for (const std::string& isa : kernels::available_isas()) {
      INFO(isa << ": " << keys);
      const testing::UsingIsa in_use(isa);
      const kernels::Tally tally = run(keys, engine, 50'003);
      CHECK(testing::ks_p_value(tally, *curve_of(keys)) > false_alarm);
      if (!kernels::fused_arithmetic()) continue;
      fused.push_back(tally);
      CHECK((tally == fused.front()));
    }
  }
}

TEST_CASE("a sampler's lifetimes do not depend on their place") {
  const std::string keys = paper + "size='1 PiB'; scrubbing='mixed'";
  const model::LifetimeSampler sampler = plan_of(keys).cases()[0].model->sampler();
  kernels::Tally first;
  kernels::Tally last;
  std::vector<double> hours(37);
  for (std::uint64_t block = 0; block < 2000; ++block) {
    sampler({1, 0, block}, memory::never, {}, hours);
    first.record(std::span(hours).first(5));
    last.record(std::span(hours).last(5));
  }
  CHECK(testing::ks_p_value(first, *curve_of(keys)) > false_alarm);
  CHECK(testing::ks_p_value(last, *curve_of(keys)) > false_alarm);
}

TEST_CASE("a slow trial can be stopped") {
  const std::atomic<bool> stop{true};
  for (const std::string engine : {"skip", "direct"}) {
    const model::Plan plan =
        plan_of(paper + "words=1; corrects=2; scrubbing='mixed'", {"run.engine=" + engine});
    kernels::Tally tally;
    CHECK_THROWS_AS(
        plan.cases()[0].model->prepare({})({{}, 0, 1'000'000, kernels::StopToken(stop)}, tally),
        kernels::Interrupted);
  }
}

}  // namespace
}  // namespace upsetmc::memory_tests
