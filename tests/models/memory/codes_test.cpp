// Each statistical check here raises a false alarm with probability 1e-5, and there are under 100.
#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>

#include "base/text.hpp"
#include "models.hpp"

namespace upsetmc::memory_tests {
namespace {

const std::string busy_word =
    "upset_rate='0.05 /bit/h'; access_interval='1 h'; scrub_interval='2 h';";
const std::string small_tmr = "code='tmr'; data_bits=3;";
const std::string small_symbols =
    "code='reed-solomon'; symbol_bits=2; data_symbols=1; check_symbols=2;";
const std::string stronger_symbols =
    "code='reed-solomon'; symbol_bits=3; data_symbols=1; check_symbols=4;";

TEST_CASE("voting bit by bit outlasts a code that corrects one bit of the same word") {
  const std::string shape =
      "size='256 B'; data_bits=32; upset_rate='1e-6 /bit/day'; scrubbing='deterministic';"
      "scrub_interval='1 h';";
  CHECK(curve_of(shape + "code='tmr'")->unreliability(3 * hours_per_year) ==
        within(2.803e-7, 2e-4));
  CHECK_THAT(testing::describe(plan_of(shape + "check_bits=64; corrects=1")).cautions.at(0),
             Catch::Contains("code = \"tmr\""));
  CHECK(testing::describe(plan_of(shape + "code='tmr'")).cautions.empty());
}

TEST_CASE("a voted word that is read fast fails by pairs of copies, however rare upsets are") {
  // Each of 96 bits may flip first, and one of its two other copies before the next read.
  for (const double rate : {1e-8, 1e-12, 1e-16, 1e-30}) {
    const auto curve = curve_of(fmt::format(
        "words=1; data_bits=32; code='tmr'; upset_rate='{} /bit/h'; scrubbing='probabilistic';"
        "access_interval='1 s'",
        rate));
    CHECK(curve->mttf() == within(3600 / (96 * 2 * rate * rate), 1e-8));
  }
}

TEST_CASE("TMR and symbol codes match the forward equations") {
  for (const std::string& code : {small_tmr, small_symbols, stronger_symbols}) {
    for (const std::string keys :
         {"words=2; scrubbing='none'", "words=1; scrubbing='mixed'",
          "words=2; scrubbing='deterministic'; patrol=true",
          "words=2; scrubbing='mixed'; profile=[{duration='2.5 h', factor=0.5}, "
          "{duration='0.5 h', factor=4}]"}) {
      const std::string study = (busy_word + code).append(keys);
      INFO(study);
      const auto curve = curve_of(study);
      const auto expected = brute_force(memory_of(study));
      for (const double hours : {0.4, 2.7, 9.9}) {
        CHECK(curve->unreliability(hours) == within(expected->unreliability(hours), 1e-9));
      }
      for (const std::string engine : {"skip", "direct"}) {
        CHECK(testing::ks_p_value(run(study, engine, 1e4), *curve) > false_alarm);
      }
      CHECK(testing::ks_p_value(run(study, "skip", 1e4, {"memory.upset_rate=0.06 /bit/h"}),
                                *curve) < false_alarm);
    }
  }
}

TEST_CASE("bursts in TMR and symbol codes match the forward equations") {
  for (const std::string& keys :
       {small_tmr + "words=2; burst_lengths={1=0.5, 3=0.4, 4=0.1}",
        small_symbols + "words=1; burst_lengths=[0.5, 0.5]",
        small_symbols + "words=2; interleave=2; burst_lengths=[0.2, 0.2, 0.4, 0.2]"}) {
    const std::string study = (busy_word + "scrubbing='mixed';").append(keys);
    INFO(study);
    const auto expected = brute_force(memory_of(study));
    for (const std::string engine : {"skip", "direct"}) {
      CHECK(testing::ks_p_value(run(study, engine, 3e4), *expected) > false_alarm);
    }
    CHECK(testing::ks_p_value(run(study, "skip", 1e4, {"memory.burst_lengths=[0.95, 0.05]"}),
                              *expected) < false_alarm);
  }
}

TEST_CASE("skip matches the curves of real symbol codes, wide TMR and NAND flash") {
  const std::string dram =
      "size='1 GiB'; upset_rate='1e-6 /bit/day'; scrub_interval='1 day'; access_interval='1 h';";
  for (const std::string& keys :
       {dram + "scrubbing='mixed'; code='tmr'; data_bits=256",
        dram + "scrubbing='mixed'; code='reed-solomon'; data_symbols=32; check_symbols=8",
        dram + "scrubbing='none'; code='reed-solomon'; data_symbols=223; check_symbols=32",
        std::string(
            "size='64 GiB'; data_bits=8192; check_bits=1008; corrects=72;"
            "upset_rate='1e-4 /bit/day'; scrubbing='deterministic'; scrub_interval='30 days'")}) {
    INFO(keys);
    CHECK(testing::ks_p_value(run(keys, "skip", 1000), *curve_of(keys)) > false_alarm);
  }
  CHECK_THAT(
      plan_of(dram + "scrubbing='none'; code='reed-solomon'; data_symbols=111; check_symbols=144")
          .cases()[0]
          .model->exact()
          .why_none,
      Catch::Contains("too many states"));
}

/// Whether the simulated share of silent failures agrees with `expected`.
bool has_silent_share(const std::string& keys, const std::string& engine, double expected) {
  constexpr double trials = 2e4;
  const kernels::Tally tally = run(keys, engine, trials);
  const double share =
      testing::describe(plan_of(keys), 0, &tally).fields.number("sdc_share.estimate").value();
  return std::abs(share - expected) <= most_sigmas * std::sqrt(expected * (1 - expected) / trials);
}

TEST_CASE("failures are split by what the decoder does with the wrong bits") {
  const std::string small =
      "words=8; upset_rate='0.001 /bit/h'; scrubbing='deterministic'; scrub_interval='9 h';";
  const std::string large =
      "size='1 GiB'; upset_rate='1e-9 /bit/h'; scrubbing='deterministic'; scrub_interval='1 h';";
  // Of the 455 triples in BCH (15,7), ten lie in each of its 18 codewords of weight 5.
  const std::string bch = "code='bch'; corrects=2; data_bits=7;";
  CHECK(testing::describe(plan_of(small + bch)).fields.number("sdc_share.exact").value() ==
        Approx(180.0 / 455));
  for (const std::string engine : {"skip", "direct"}) {
    CHECK(has_silent_share(small + bch, engine, 180.0 / 455));
    CHECK(!has_silent_share(small + bch, engine, 200.0 / 455));
    CHECK(has_silent_share(small + "code='hsiao'; data_bits=64", engine, 0));
    CHECK(has_silent_share(small + "code='tmr'; data_bits=8", engine, 1));
    // Every triple is miscorrected by the full-length extended Hamming code, and pairs are flagged.
    CHECK(
        has_silent_share("words=8; upset_rate='1e-9 /bit/h'; scrubbing='none'; code='hamming';"
                         "data_bits=11; burst_lengths={2=0.7, 3=0.3}",
                         engine, 0.3));
  }
  CHECK(has_silent_share(large + bch, "skip", 180.0 / 455));
  for (const std::string code :
       {"code='sec'; data_bits=64", "code='sec'; data_bits=2000", "code='dec'; data_bits=512"}) {
    INFO(code);
    CHECK(has_silent_share(
        large + code, "skip",
        testing::describe(plan_of(large + code)).fields.number("sdc_share.exact").value()));
  }
}

TEST_CASE("a region inherits a named code, or names its own") {
  const memory::Memory mixed = memory_of(
      "data_bits=64; code='hsiao'; upset_rate='1e-7 /bit/day'; scrubbing='none'; regions=["
      "{words=1, data_bits=32}, {words=1, code='tmr'}, {words=1, code='reed-solomon', "
      "data_symbols=16, check_symbols=2}, {words=1, check_bits=14, corrects=2}]");
  const std::vector<std::uint32_t> widths{39, 192, 144, 78};
  for (std::size_t i = 0; i < widths.size(); ++i) CHECK(mixed.regions[i].word_bits == widths[i]);
  CHECK(!mixed.has_codes());
}

TEST_CASE("the leading order under bursts has the known values, and meets the simulation") {
  const std::string cache =
      "size='4 MiB'; data_bits=32; code='secded'; upset_rate='1e-7 /bit/day'; interleave=8;"
      "burst_lengths=[0.85, 0.11, 0.03, 0.01]; scrubbing='deterministic'; scrub_interval='1 h';";
  const auto approximate = [&](const std::string& key, const Overrides& overrides) {
    return testing::describe(plan_of(cache, overrides)).fields.number("approximate." + key);
  };
  CHECK(approximate("mttf_hours", {}).value() == within(6045 * hours_per_year, 2e-4));
  CHECK(approximate("unreliability", {"memory.upset_rate=1e-12 /bit/day", "run.mission=5 years"})
            .value() == within(8.27e-14, 1e-3));
  CHECK(!approximate("mttf_hours", {"memory.upset_rate=0.01 /bit/h", "memory.size=32 B"}));

  // The simulation's standard error is 0.5%.
  for (const Overrides& overrides :
       {Overrides{"memory.interleave=2"},
        {"memory.interleave=2", "memory.code=dec"},
        {"memory.code=dec", "memory.scrubbing=none"},
        {"memory.burst_lengths=[0.2, 0.4, 0.4]", "memory.scrubbing=mixed",
         "memory.access_interval=10 min"},
        {"memory.interleave=1", "memory.code=reed-solomon", "memory.check_symbols=2"}}) {
    INFO(overrides.back());
    const kernels::Tally tally = run(cache, "skip", 4e4, overrides);
    CHECK(approximate("mttf_hours", overrides).value() ==
          within(static_cast<double>(tally.sum.value()) / 4e4, 0.06));
  }
}

}  // namespace
}  // namespace upsetmc::memory_tests
