// Each statistical check here raises a false alarm with probability 1e-5, and there are under 150.

#include <catch2/catch.hpp>
#include <cmath>

#include "kernels/memory/costs.hpp"
#include "models/memory/models.hpp"

namespace upsetmc::memory_tests {
namespace {

using kernels::memory::Engine;

/// By one form of an engine, whether or not that is the fastest.
kernels::Tally run_form(Engine engine, const std::string& keys, std::uint64_t trials,
                        double horizon = memory::never) {
  kernels::Tally tally;
  tally.horizon_hours = horizon;
  kernels::memory::Simulator(engine, memory_of(keys), true)
      .simulate({{static_cast<std::uint64_t>(engine)}, 0, trials}, tally);
  return tally;
}

/// A word is hit about once in ten scrub periods, so a fair share of the trials is handed over.
const std::string often_struck = "data_bits=1; check_bits=3; upset_rate='0.012 /bit/h';";
const std::string scrubbed = "scrubbing='deterministic'; scrub_interval='2 h';";
const std::string read_slowly = "scrubbing='mixed'; scrub_interval='2 h'; access_interval='2 h';";
const std::string read_fast = "scrubbing='mixed'; scrub_interval='4 h'; access_interval='20 min';";
const std::string long_peak =
    "profile=[{duration='9 h', factor=0.5}, {duration='2 h', factor=0}, {duration='5 h', "
    "factor=2}];";
const std::string short_peak =
    "profile=[{duration='20 min', factor=0}, {duration='7 min', factor=4}, {duration='6 min', "
    "factor=1}];";

TEST_CASE("the sparse form matches the closed form, with every bound and with handovers") {
  for (const std::string& policy : {scrubbed, read_slowly, read_fast}) {
    for (const std::string& keys : std::vector<std::string>{
             "words=20", "words=3; patrol=true", "words=200; corrects=2; patrol=true",
             "regions=[{words=4}, {words=9, corrects=2}, {words=5}]; patrol=true",
             long_peak + "words=20", long_peak + "words=50; corrects=2; patrol=false",
             short_peak + "words=20", short_peak + "words=20; patrol=false"}) {
      const std::string study = (often_struck + policy).append(keys);
      INFO(study);
      CHECK(testing::ks_p_value(run_form(Engine::sparse, study, 60'000), *curve_of(study)) >
            false_alarm);
    }
  }
  const std::string study = often_struck + read_slowly + long_peak + "words=20";
  const kernels::Tally tally = run_form(Engine::sparse, study, 60'000, 30);
  CHECK(tally.censored > 0);
  CHECK(testing::ks_p_value(tally, *curve_of(study)) > false_alarm);
  CHECK(testing::ks_p_value(tally, *curve_of(study, {"memory.upset_rate=0.0124 /bit/h"})) <
        false_alarm);
}

TEST_CASE("the sparse form agrees with the scalar one under bursts, in lifetimes and causes") {
  const std::string shape = "words=64; data_bits=4; upset_rate='3e-4 /bit/h';";
  const std::string wide = "burst_lengths=[0.3, 0.4, 0.3];";
  for (const std::string& keys : std::vector<std::string>{
           wide + read_slowly + "code='sec'; interleave=4",
           wide + scrubbed + "code='secded'; interleave=4; patrol=true",
           (wide + read_slowly).append("code='dec'; interleave=4;" + long_peak),
           (wide + read_fast).append("code='dec'; interleave=2;" + short_peak),
           wide + read_slowly + "code='tmr'; interleave=4",
           wide + scrubbed + "code='reed-solomon'; symbol_bits=4; check_symbols=4",
           "burst_lengths={1=0.99, 2=0.007, 3=0.003}; code='secded';" + scrubbed}) {
    INFO(keys);
    constexpr std::uint64_t trials = 40'000;
    const kernels::Tally sparse = run_form(Engine::sparse, shape + keys, trials);
    const kernels::Tally scalar = run_form(Engine::skip, shape + keys, trials);
    CHECK(testing::two_sample_p_value(sparse, scalar) > false_alarm);
    for (const std::size_t counter : {std::size_t{kernels::memory::possibly_silent_failures},
                                      kernels::memory::silent_failures(memory_of(shape + keys))}) {
      const auto one = static_cast<double>(sparse.count(counter));
      const auto other = static_cast<double>(scalar.count(counter));
      CHECK(std::abs(one - other) <=
            most_sigmas * std::sqrt((one + other) * (1 - (one + other) / 2 / trials)));
    }
  }
  const std::string keys = shape + wide + "code='sec'; interleave=4;";
  CHECK(testing::two_sample_p_value(run_form(Engine::sparse, keys + read_slowly, 40'000),
                                    run_form(Engine::skip, keys + scrubbed, 40'000)) < false_alarm);
}

TEST_CASE("real memories take the sparse form, which is right on every instruction set") {
  const std::string orbit =
      "profile=[{duration='86 min', factor=1}, {duration='10 min', factor=500}];";
  const std::string real =
      "size='128 MiB'; data_bits=32; scrubbing='mixed'; code='dec';"
      "access_interval='5 min'; scrub_interval='7 min';";
  const std::string usual = "upset_rate='1e-5 /bit/day';";
  const std::string faint = "upset_rate='1e-15 /bit/day';";
  for (const std::string& keys : {usual, faint + "patrol=true", usual + orbit, faint + orbit,
                                  faint + orbit + "patrol=false"}) {
    INFO(keys);
    CHECK(kernels::memory::skip_cost(memory_of(real + keys), memory::never).engine ==
          Engine::sparse);
    const auto curve = curve_of(real + keys);
    std::vector<kernels::Tally> fused;
    for (const std::string& isa : kernels::available_isas()) {
      INFO(isa);
      const testing::UsingIsa in_use(isa);
      const kernels::Tally tally = run(real + keys, "skip", 100'003);
      CHECK(testing::ks_p_value(tally, *curve) > false_alarm);
      if (!kernels::fused_arithmetic()) continue;
      fused.push_back(tally);
      CHECK((tally == fused.front()));
    }
  }
}

}  // namespace
}  // namespace upsetmc::memory_tests
