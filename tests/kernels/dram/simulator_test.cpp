#include <catch2/catch.hpp>
#include <cmath>

#include "kernels/dram/counters.hpp"
#include "models/dram/model_kind.hpp"
#include "models/dram/reference.hpp"
#include "support/studies.hpp"

namespace upsetmc {
namespace {

using testing::SmallDram;
namespace counter = kernels::dram::counter;

// Each comparison below raises a false alarm once in 100,000 seeds; all of them, once in 400.
constexpr double least_p_value = 1e-5;
constexpr double most_sigmas = 4.42;
constexpr int reference_trials = 20'000;

const std::vector<model::ModelKind>& dram_only() {
  static const std::vector<model::ModelKind> model_kinds = {dram::model_kind()};
  return model_kinds;
}

kernels::Tally simulate_small(const SmallDram& dram, std::uint64_t trials = 200'000) {
  return testing::simulate(testing::read_study(dram.study(trials), dram_only()));
}

/// How far apart two proportions are, in standard errors.
double sigmas_apart(std::uint64_t hits_a, std::uint64_t trials_a, std::uint64_t hits_b,
                    std::uint64_t trials_b) {
  const auto a = static_cast<double>(trials_a), b = static_cast<double>(trials_b);
  const double gap = static_cast<double>(hits_a) / a - static_cast<double>(hits_b) / b;
  const double pooled = static_cast<double>(hits_a + hits_b) / (a + b);
  return gap == 0 ? 0 : std::abs(gap) / std::sqrt(pooled * (1 - pooled) * (1 / a + 1 / b));
}

void check_against_every_bit(const SmallDram& dram) {
  INFO(dram.study(0));
  const auto reference = testing::simulate_every_bit(dram, reference_trials);
  const kernels::Tally tally = simulate_small(dram);
  REQUIRE(reference.tally.failures() > 500);
  CHECK(testing::two_sample_p_value(tally, reference.tally) > least_p_value);
  const auto check_share = [&](std::uint64_t count, std::uint64_t expected) {
    CHECK(sigmas_apart(count, tally.trials, expected, reference_trials) < most_sigmas);
  };
  check_share(tally.failures(), reference.tally.failures());

  std::uint64_t silent = 0, detected = 0;
  for (std::size_t step = 0; step < counter::steps; ++step) {
    silent += tally.count(counter::outcome(step, true));
    detected += tally.count(counter::outcome(step, false));
  }
  CHECK(silent + detected == tally.failures());
  check_share(silent, reference.silent);

  std::array<std::uint64_t, 7> last_mode{};
  for (std::size_t i = counter::first_cause; i < tally.counters.size(); ++i) {
    if (tally.count(i) > 0) last_mode.at(counter::kinds_of_cause(i).front() % 7) += tally.count(i);
  }
  for (std::size_t mode = 0; mode < 7; ++mode)
    check_share(last_mode[mode], reference.last_mode[mode]);
}

TEST_CASE("Chipkill agrees with a simulation of every bit") {
  check_against_every_bit({});
  check_against_every_bit({.scrub_hours = 100});
  check_against_every_bit({.width = 8, .detects = 1, .scrub_hours = 30, .horizon_hours = 60});
  check_against_every_bit({.width = 1, .columns = 16, .horizon_hours = 200});
  check_against_every_bit(
      {.width = 32, .banks = 1, .rows = 2, .columns = 2, .transient = {9e6, 3e5}});
}

TEST_CASE("double Chipkill agrees with a simulation of every bit") {
  check_against_every_bit({.banks = 2, .rows = 3, .ecc = "double-chipkill"});
  check_against_every_bit({.ranks = 1,
                           .banks = 1,
                           .rows = 2,
                           .columns = 4,
                           .ecc = "double-chipkill",
                           .scrub_hours = 120,
                           .horizon_hours = 200});
}

TEST_CASE("SEC-DED and no code agree with a simulation of every bit") {
  for (const int width : {1, 2, 4}) {
    check_against_every_bit({.width = width,
                             .banks = 2,
                             .rows = 2,
                             .columns = 3,
                             .ecc = "secded",
                             .scrub_hours = 20,
                             .transient = {9e6, 3e5, 2e5, 1e5, 1e5, 0, 5e4}});
  }
  check_against_every_bit({.ranks = 1,
                           .banks = 1,
                           .rows = 1,
                           .columns = 2,
                           .ecc = "secded",
                           .horizon_hours = 15,
                           .transient = {9e6, 3e5}});
  check_against_every_bit({.ecc = "none", .horizon_hours = 30});
  check_against_every_bit({.ecc = "none", .detects = 1});
}

TEST_CASE("fleets agree with a simulation of every bit") {
  check_against_every_bit({.modules = 6, .banks = 2, .rows = 3, .scrub_hours = 25});
  check_against_every_bit({.modules = 3, .banks = 2, .rows = 3, .horizon_hours = 40});
  check_against_every_bit(
      {.modules = 4, .ranks = 1, .banks = 1, .rows = 2, .ecc = "double-chipkill"});
  check_against_every_bit(
      {.modules = 5, .banks = 1, .rows = 2, .ecc = "secded", .transient = {2e7}});
}

TEST_CASE("faults that are hashed agree with a simulation of every bit") {
  check_against_every_bit({.ranks = 1,
                           .chips = 3,
                           .width = 16,
                           .banks = 2,
                           .rows = 40,
                           .columns = 3,
                           .scrub_hours = 1000,
                           .transient = {9e6, 1e6},
                           .permanent = {1e6, 0, 2e4, 1e5}});
  check_against_every_bit({.ranks = 1,
                           .chips = 4,
                           .banks = 1,
                           .rows = 30,
                           .ecc = "double-chipkill",
                           .transient = {},
                           .permanent = {1e6, 1e5, 0, 3e4, 1e4}});
}

TEST_CASE("the comparison with every bit rejects a wrong model") {
  const SmallDram dram{.scrub_hours = 100};
  const kernels::Tally reference = testing::simulate_every_bit(dram, reference_trials).tally;
  SmallDram unscrubbed = dram, more_banks = dram;
  unscrubbed.scrub_hours = kernels::never;
  ++more_banks.banks;
  CHECK(testing::two_sample_p_value(simulate_small(unscrubbed), reference) < least_p_value);
  CHECK(testing::two_sample_p_value(simulate_small(more_banks), reference) < least_p_value);
}

TEST_CASE("DRAM trials are the same on every instruction set that fuses") {
  const SmallDram dram{.modules = 3, .scrub_hours = 25, .horizon_hours = 80};
  const kernels::Tally best = simulate_small(dram, 50'000);
  for (const std::string& name : kernels::available_isas()) {
    const testing::UsingIsa isa(name);
    const kernels::Tally tally = simulate_small(dram, 50'000);
    if (name != "portable") CHECK(tally == best);
    if (name == "portable") check_against_every_bit(dram);
  }
}

TEST_CASE("as a part of a larger model a DRAM has the same lifetimes") {
  const SmallDram dram{.scrub_hours = 30, .horizon_hours = 60};
  const model::Plan plan = testing::read_study(dram.study(200'000), dram_only());
  std::vector<double> hours(100'000);
  plan.cases()[0].model->sampler()({.seed = 7}, dram.horizon_hours, {}, hours);
  kernels::Tally sampled{.horizon_hours = dram.horizon_hours};
  sampled.record(hours);
  const kernels::Tally run = testing::simulate(plan);
  CHECK(testing::two_sample_p_value(sampled, run) > least_p_value);
  CHECK(sigmas_apart(sampled.failures(), sampled.trials, run.failures(), run.trials) < most_sigmas);
}

TEST_CASE("the first-order estimate is the limit of the simulation as faults grow rare") {
  // A fleet makes failures common while each module's faults stay rare.
  for (const SmallDram& dram : std::vector<SmallDram>{{.modules = 100'000, .scrub_hours = 0.3},
                                                      {.modules = 100'000,
                                                      .width = 16,
                                                      .banks = 1,
                                                      .rows = 1,
                                                      .columns = 2,
                                                      .transient = {9e6}},
                                                      {.modules = 1'000'000,
                                                      .banks = 1,
                                                      .rows = 2,
                                                      .columns = 2,
                                                      .ecc = "secded",
                                                      .transient = {9e6},
                                                      .permanent = {1e6, 1e2}},
                                                      {.modules = 2'000'000'000,
                                                      .banks = 1,
                                                      .rows = 2,
                                                      .ecc = "double-chipkill",
                                                      .scrub_hours = 0.1}}) {
    INFO(dram.study(0));
    const model::Plan plan = testing::read_study(dram.study(25'000), dram_only());
    const kernels::Tally tally = testing::simulate(plan);
    const double mean = static_cast<double>(tally.sum.value()) / static_cast<double>(tally.trials);
    // The standard error is 0.35%, and the second-order terms are below 0.5%.
    CHECK(testing::describe(plan).fields.number("approximate.mttf_hours").value_or(0) ==
          Approx(mean).epsilon(0.02));
  }
}

}  // namespace
}  // namespace upsetmc
