#include "models/dram/model_kind.hpp"

#include <catch2/catch.hpp>
#include <cmath>

#include "support/studies.hpp"

namespace upsetmc {
namespace {

using Overrides = std::vector<std::string>;
using Catch::Contains;

const std::vector<model::ModelKind> dram_kinds = {dram::model_kind()};

const std::string module_keys = R"([dram]
chips = 18
device_width = 4
banks = 8
rows = 16384
columns = 2048
ecc = "chipkill"
scrub_interval = "3 h"
)";
const std::string faultsim_rates =
    "transient_fit = { bit = 14.2, word = 1.4, column = 1.4, row = 0.2, bank = 0.8, "
    "multi_bank = 0.3, multi_rank = 0.9 }\n"
    "permanent_fit = { bit = 18.6, word = 0.3, column = 5.6, row = 8.2, bank = 10.0, "
    "multi_bank = 1.4, multi_rank = 2.8 }\n";
const std::string seven_years = module_keys + faultsim_rates + "[run]\nhorizon = '7 years'\n";

struct Outcome {
  kernels::Tally tally;
  findings::Findings found;

  explicit Outcome(const Overrides& overrides, const std::string& study = seven_years) {
    const model::Plan plan = testing::read_study(study, dram_kinds, overrides);
    tally = testing::simulate(plan);
    found = testing::describe(plan, 0, &tally);
  }
  double operator[](const std::string& key) const { return found.fields.number(key).value_or(NAN); }
  /// From a figure with its own standard error. Four of them is a false alarm once in 16,000.
  double sigmas_from(double figure, double error) const {
    const auto trials = static_cast<double>(tally.trials);
    return std::abs(static_cast<double>(tally.failures()) / trials - figure) /
           std::sqrt(figure * (1 - figure) / trials + error * error);
  }
  const findings::Table& table(const std::string& key) const {
    const auto match = std::ranges::find(found.tables, key, &findings::Table::key);
    REQUIRE(match != found.tables.end());
    return *match;
  }
};

TEST_CASE("a SEC-DED module fails with probability 0.036088 in 7 years") {
  const Outcome secded({"dram.ecc=secded", "run.trials=1e8"});
  CHECK(secded.sigmas_from(0.036088, 5e-7) < 4);
  CHECK(secded.sigmas_from(0.036088 * 1.005, 5e-7) > 4);
  CHECK(secded["approximate.unreliability"] == Approx(0.036088).margin(5e-7));
  // 18 chips, each with 33.3 FIT of faults that take all four pins.
  CHECK(secded["approximate.module_fit"] == Approx(599.4));
  CHECK(std::abs(secded["module_fit.estimate"] - 599.4) < 4 * secded["module_fit.std_error"]);
  CHECK(secded["detected.estimate"] < 1e-7);
  const auto& modes = secded.table("fault_modes").rows;
  CHECK(findings::as_number(modes[4][2]).value_or(0) == Approx(10.8 / 33.3).epsilon(0.005));
  CHECK(findings::as_number(modes[4][4]).value_or(0) == Approx(10.0 / 33.3).epsilon(0.005));
  CHECK(secded.table("causes").rows[0][0] == findings::Datum("permanent bank"));
}

TEST_CASE("a Chipkill module matches an independent simulator, with and without scrubbing") {
  const Outcome scrubbed({"run.trials=1.5e9"});
  const Outcome unscrubbed({"run.trials=1.5e9", "dram.scrub_interval=none"});
  CHECK(scrubbed.sigmas_from(3.595e-4, 0.005e-4) < 4);
  CHECK(unscrubbed.sigmas_from(4.736e-4, 0.006e-4) < 4);
  CHECK(scrubbed.sigmas_from(4.736e-4, 0.006e-4) > 4);
  // The estimate is pessimistic, by less than the 7% of modules that have a further fault.
  CHECK(scrubbed["approximate.unreliability"] / 3.595e-4 == Approx(1.035).margin(0.035));
  CHECK(unscrubbed["approximate.unreliability"] / 4.736e-4 == Approx(1.035).margin(0.035));
  // Two check symbols are not sure to detect a second bad chip.
  CHECK(scrubbed["detected.estimate"] == 0);
  // Two permanent faults, or one and then a transient one: the hazard grows in step with time.
  const auto& halfway = scrubbed.table("outcomes").rows.at(9);
  CHECK(halfway[0] == findings::Datum(3.5 * 8760));
  CHECK(findings::as_number(halfway[2]).value_or(0) == Approx(3.595e-4 / 4).epsilon(0.03));
}

TEST_CASE("a code detects only what its check chips allow, and an impossible one is named") {
  const auto warnings = [](const Overrides& overrides) {
    std::string all;
    const model::Plan plan = testing::read_study(seven_years, dram_kinds, overrides);
    for (const std::string& warning : plan.warnings()) all += warning;
    return all;
  };
  CHECK(warnings({}).empty());
  CHECK(warnings({"dram.ecc=secded", "dram.chips=9", "dram.device_width=8"}).empty());
  CHECK(warnings({"dram.ecc=double-chipkill", "dram.chips=36"}).empty());
  CHECK(warnings({"dram.ecc=none", "dram.chips=16"}).empty());
  CHECK(warnings({"dram.chips=17", "dram.check_chips=2"}).empty());
  CHECK_THAT(warnings({"dram.chips=9", "dram.device_width=8"}),
             Contains("in 1 chip of 9, no code exists that corrects 1 chip, which takes 2"));
  CHECK_THAT(warnings({"dram.detects=2"}), Contains("detects 2, which takes 3 check symbols"));
  CHECK_THAT(warnings({"dram.ecc=double-chipkill"}), Contains("takes 4 check symbols"));
  CHECK_THAT(warnings({"dram.ecc=secded", "dram.chips=9"}), Contains("corrects a bit"));

  const Outcome one_check_chip({"dram.chips=9", "dram.device_width=8", "run.trials=1e7"});
  CHECK(one_check_chip["detected.estimate"] == 0);
  CHECK(one_check_chip["possibly_silent.estimate"] > 0);
  CHECK_THAT(one_check_chip.found.cautions.at(0), Contains("too good"));
  for (const char* enough : {"dram.chips=36", "dram.detects=2"}) {
    const Outcome detecting({enough});
    CHECK(detecting["detected.estimate"] > 0);
    CHECK(detecting["possibly_silent.estimate"] == 0);
  }
}

TEST_CASE("a fleet reports how many of its modules fail") {
  for (const auto& [modules, trials] : {std::pair(1e3, "2e5"), std::pair(1e6, "5e4")}) {
    const Outcome fleet({"dram.modules=" + std::to_string(std::lround(modules)),
                         std::string("run.trials=") + trials});
    const double error = std::hypot(fleet["failed_modules.std_error"], 0.005e-4 * modules);
    CHECK(error < 0.02 * 3.595e-4 * modules);
    CHECK(std::abs(fleet["failed_modules.estimate"] - 3.595e-4 * modules) < 4 * error);
  }
}

TEST_CASE("outcomes and causes stop at the mission time") {
  const Outcome early({"dram.ecc=secded", "run.mission=1 year"});
  REQUIRE(early.tally.mission_failures < early.tally.failures() / 5);
  CHECK(early["detected.estimate"] + early["possibly_silent.estimate"] ==
        Approx(static_cast<double>(early.tally.mission_failures) / 1e6));
}

TEST_CASE("modules that all fail give only a lower bound on their FIT") {
  const Outcome doomed({"dram.fit_factor=1e6", "run.trials=100"});
  CHECK(doomed.found.fields.get("module_fit.estimate") == findings::Datum());
  CHECK(doomed["module_fit.low"] > 5e4);
}

TEST_CASE("a DRAM with no faults never fails") {
  const Outcome perfect({"dram.fit_factor=0"}, module_keys + faultsim_rates);
  CHECK(perfect.tally.immortal == perfect.tally.trials);
  CHECK(perfect["approximate.mttf_hours"] == kernels::never);
}

TEST_CASE("the first-order estimate is never offered as an exact curve") {
  const model::Plan plan = testing::read_study(seven_years, dram_kinds);
  CHECK(plan.cases()[0].model->exact().curve == nullptr);
}

TEST_CASE("the largest DRAM, at the lowest and highest rates, gives finite lifetimes") {
  for (const char* fit : {"1e-15", "1e15"}) {
    const Outcome extreme({"dram.modules=1e12", "dram.ranks=256", "dram.chips=1024", "dram.banks=1",
                           "dram.rows=1048576", "dram.columns=65536", "run.trials=200"},
                          module_keys + "permanent_fit = { multi_rank = " + fit + " }");
    CHECK(extreme.tally.failures() == 200);
    CHECK(static_cast<double>(extreme.tally.sum.value()) / 200 ==
          Approx(extreme["approximate.mttf_hours"]).epsilon(0.2));
  }
}

TEST_CASE("a DRAM trial that could not end asks for a horizon") {
  const model::Plan scrubbed =
      testing::read_study(module_keys + "transient_fit = { bit = 14.2 }", dram_kinds);
  CHECK_THROWS_WITH(scrubbed.cases()[0].model->simulation(), Contains("run.horizon"));

  const model::Plan vast = testing::read_study(
      module_keys + "permanent_fit = { bit = 1 }", dram_kinds,
      {"dram.ecc=double-chipkill", "dram.rows=16777216", "dram.banks=1024", "run.trials=1"});
  std::vector<double> hours(1);
  CHECK_THROWS_WITH(vast.cases()[0].model->sampler()({}, kernels::never, {}, hours),
                    Contains("held more than 2,000,000"));
}

TEST_CASE("impossible DRAMs are refused with the fix") {
  const auto refusal = [](const Overrides& overrides) {
    return testing::refusal(seven_years, dram_kinds, overrides);
  };
  CHECK_THAT(refusal({"dram.device_width=6"}), Contains("1, 2, 4, 8, 16 or 32"));
  CHECK_THAT(refusal({"dram.columns=2047"}), Contains("multiple of 2"));
  CHECK_THAT(refusal({"dram.chips=2", "dram.ecc=double-chipkill"}), Contains("no room"));
  CHECK_THAT(refusal({"dram.detects=3"}), Contains("dram.detects"));
  CHECK_THAT(refusal({"dram.ecc=chipkil"}), Contains("chipkill"));
  CHECK_THAT(refusal({"dram.permanent_fit.rank=1"}), Contains("bank"));
  CHECK_THAT(refusal({"dram.permanent_fit.row=-1"}), Contains("dram.permanent_fit.row"));
  CHECK_THAT(refusal({"dram.fit_factor=1e15"}), Contains("1e-15 to 1e15"));
  CHECK_THAT(refusal({"dram.scrub_interval=1e-10 s"}), Contains("1 ns"));
  CHECK_THAT(refusal({"dram.rows=16777216", "dram.banks=1024", "dram.columns=65536"}),
             Contains("2^56"));
  for (const char* past_limit :
       {"dram.modules=1000000000001", "dram.ranks=257", "dram.chips=1025", "dram.banks=1025",
        "dram.rows=16777217", "dram.columns=65538", "dram.device_width=64", "dram.modules=0"}) {
    CHECK(refusal({past_limit}) != "accepted");
  }
  CHECK_THAT(testing::refusal(module_keys, dram_kinds), Contains("no fault rates"));
}

}  // namespace
}  // namespace upsetmc
