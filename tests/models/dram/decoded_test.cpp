#include <catch2/catch.hpp>
#include <cmath>

#include "every_cell.hpp"
#include "models/dram/model_kind.hpp"
#include "support/studies.hpp"

namespace upsetmc {
namespace {

namespace codes = kernels::code;
using Catch::Contains;
using testing::DecodedDram;

const std::vector<model::ModelKind> decoded_kinds = {dram::model_kind()};

struct DecodedRun {
  kernels::Tally tally;
  findings::Findings found;

  explicit DecodedRun(const std::string& study, const std::vector<std::string>& overrides = {}) {
    const model::Plan plan = testing::read_study(study, decoded_kinds, overrides);
    tally = testing::simulate(plan);
    found = testing::describe(plan, 0, &tally);
  }
  double operator[](const std::string& key) const { return found.fields.number(key).value_or(NAN); }
  /// Four standard errors are a false alarm once in 16,000.
  double sigmas(const std::string& key, double figure, double error = 0) const {
    return std::abs((*this)[key + ".estimate"] - figure) /
           std::hypot((*this)[key + ".std_error"], error);
  }
};

/// Whether the lifetimes and the silent share agree. A false alarm comes once in 6,000.
bool agree(const testing::EveryCellResult& plain, const DecodedDram& dram,
           const std::vector<std::string>& overrides = {}) {
  const DecodedRun run(dram.study(3 * plain.tally.trials), overrides);
  const auto trials = static_cast<double>(plain.tally.trials);
  const double silent = run["sdc.estimate"];
  const double sigmas = run.sigmas("sdc", static_cast<double>(plain.silent) / trials,
                                   std::sqrt(silent * (1 - silent) / trials));
  const double p_value = testing::two_sample_p_value(plain.tally, run.tally);
  UNSCOPED_INFO("KS p-value " << p_value << "; SDC " << silent << ", off by " << sigmas);
  return p_value > 1e-4 && sigmas < 4;
}

/// Each with a change that makes it a wrong twin.
std::vector<std::pair<DecodedDram, std::string>> small_drams() {
  const std::string bounded = "code = 'sec-bounded', data_bits = 16";
  const std::string two_pins =
      "code = 'reed-solomon'\nsymbol_bits = 4\ndata_symbols = 4\ncheck_symbols = 4";
  constexpr std::array<double, 7> small_faults = {4e6, 4e5, 5e4, 5e4};
  return {
      {{.scrub_hours = 20}, "dram.scrub_interval=never"},
      {{.modules = 3, .one_chip = true, .horizon_hours = 150}, "dram.correct_one_chip=false"},
      {{.code = codes::hsiao(11),
        .code_keys = "code = 'hsiao'\ndata_bits = 11",
        .symbol_pins = 1,
        .scrub_hours = 30},
       "dram.flip_probability=1"},
      {{.code = codes::reed_solomon(4, 4, 4, 2),
        .code_keys = two_pins,
        .symbol_pins = 1,
        .flip_probability = 0.2,
        .weak_cells = 0.008},
       "dram.weak_cells=0"},
      {{.code = codes::reed_solomon(4, 4, 4, 2),
        .code_keys = two_pins,
        .symbol_pins = 1,
        .one_chip = true,
        .die = codes::bounded_hamming(16),
        .die_keys = bounded,
        .die_by_pins = true,
        .weak_cells = 0.002},
       "dram.correct_one_chip=false"},
      {{.die = codes::hamming(16, false),
        .die_keys = "code = 'sec', data_bits = 16",
        .die_check_cells = {14, 16, 18, 19, 20},
        .scrub_hours = 100,
        .die_scrub_hours = 5,
        .transient = {2e7, 2e5, 5e4, 5e4, 2e4}},
       "dram.on_die.scrub_interval=100 h"},
      {{.modules = 2,
        .die = codes::reed_solomon(4, 4, 2, 1),
        .die_keys = "code = 'reed-solomon', symbol_bits = 4, data_symbols = 4, check_symbols = 2",
        .die_by_pins = true,
        .flip_probability = 1,
        .weak_cells = 0.005},
       "dram.on_die.order=beats"},
      {{.rows = 3,
        .scrub_hours = 25,
        .page_blocks = 2,
        .retire_limit = 9,
        .retire_delay_hours = 4,
        .transient = {1e6, 1e5},
        .permanent = small_faults},
       "dram.retire_limit=4"},
      {{.die = codes::bounded_hamming(16),
        .die_keys = bounded,
        .page_blocks = -1,
        .retire_limit = 5,
        .permanent = small_faults},
       "dram.retire=none"},
  };
}

void check_small_drams(int trials) {
  for (const auto& [dram, wrong] : small_drams()) {
    INFO(dram.study(trials) << "twin: " << wrong);
    const testing::EveryCellResult plain = testing::simulate_every_cell(dram, trials);
    CHECK(agree(plain, dram));
    CHECK_FALSE(agree(plain, dram, {wrong}));
  }
}

TEST_CASE("DRAM with decoders lives and fails as in a simulator of every cell") {
  check_small_drams(2500);
}

TEST_CASE("the same, in forty times the trials", "[.long]") { check_small_drams(100000); }

const std::string ten_chips = "[run]\nhorizon = '5 years'\n[dram]\npreset = 'ddr5-10x4'\n";

TEST_CASE("the two-level DDR5 block matches an independent simulator") {
  const std::string block = ten_chips + "weak_cells = 1e-5\non_die.order = 'beats'";
  const DecodedRun plain(block, {"run.trials=4e5"});
  CHECK(plain.sigmas("weak_block.due", 1.1144e-11, 5.5e-15) < 4);
  CHECK(plain.sigmas("weak_block.sdc", 4.8506e-13, 1.3e-15) < 4);
  const DecodedRun one_chip(block, {"run.trials=1e5", "dram.correct_one_chip=true"});
  // The rule flags another 2.2679e-11 that were read rightly, and most of the silent ones too.
  const double flagged_too = plain["weak_block.sdc.estimate"] - one_chip["weak_block.sdc.estimate"];
  CHECK(flagged_too > 3e-13);
  CHECK(one_chip.sigmas("weak_block.due", 1.1144e-11 + 2.2679e-11 + flagged_too, 1e-14) < 4);
  CHECK(one_chip.sigmas("weak_block.due", 1.1144e-11, 5.5e-15) > 4);
  // A module of 2^27 such blocks fails at its first reading, or never.
  CHECK(plain.sigmas("due", -std::expm1(-0x1p27 * 1.1144e-11)) < 4);
  CHECK(plain.tally.immortal == plain.tally.censored);
}

TEST_CASE("the silent share of two dead chips is added, however small it is") {
  // Both symbols of each of a line's 8 words are random. Of the 65,536 pairs, 511 are corrected and
  // 8 * 255 are taken for an error in another chip.
  const double right = 511.0 / 65536, passed = right + 2040.0 / 65536;
  const double line = std::pow(passed, 8) - std::pow(right, 8);
  const DecodedRun run(ten_chips + "permanent_fit = { multi_bank = 1e3 }");
  CHECK(run["sdc.estimate"] / run["due.estimate"] == Approx(2 * line).epsilon(1e-6));
  CHECK(run["sdc.estimate"] < 1e-12);
  CHECK(run["sdc.low"] > 0.9 * run["sdc.estimate"]);
  CHECK(run["sdc.high"] > 3e-6);
  const double dead = -std::expm1(-1e-6 * 43800);
  const double failed = 1 - std::pow(1 - dead, 10) - 10 * dead * std::pow(1 - dead, 9);
  CHECK(run.sigmas("due", failed) < 4);
  CHECK(run.sigmas("due", 1.03 * failed) > 4);
  CHECK(run.sigmas("due_fit", -std::log1p(-failed) / 43800e-9) < 4);
}

TEST_CASE("a fleet's rates are those of its modules") {
  // A dead HBM3 die gives a random word, which is silent if it is within a symbol of a codeword.
  const double silent = (1 + 19 * 65535.0) * 0x1p-32;
  const DecodedRun run(ten_chips + "permanent_fit = { bank = 100 }",
                       {"dram.preset=hbm3", "dram.modules=1e4", "run.trials=2e4"});
  CHECK(run["due.estimate"] == Approx(1 - silent));
  CHECK(run.sigmas("module_sdc_fit", 100 * silent) < 4);
  CHECK(run.sigmas("due_fit", 1e6 * (1 - silent)) < 4);
  CHECK(run.sigmas("due_fit", 1.1e6) > 4);
  CHECK(run.sigmas("failed_modules", -1e4 * std::expm1(-43800e-7)) < 4);
}

TEST_CASE("each preset survives the faults that it is built for, and no more") {
  const auto survives = [](const std::string& preset, const std::string& keys) {
    // Some 50 to 800 modules have a fault, and hardly any two that meet.
    return DecodedRun(ten_chips + keys, {"dram.preset=" + preset}).tally.failures() == 0;
  };
  const std::string row_pins = "permanent_fit.row = 1\nfault_pins.row = ";
  for (const char* preset : {"ddr4-18x4", "ddr5-10x4"}) CHECK(survives(preset, row_pins + "4"));
  for (const auto& [preset, most, too_many] : {std::tuple{"ddr4-9x8", "1", "2"},
                                               {"ddr5-9x4", "1", "4"},
                                               {"ddr5-5x8", "1", "8"},
                                               {"hbm3", "2", "19"}}) {
    INFO(preset);
    CHECK(survives(preset, row_pins + most));
    CHECK_FALSE(survives(preset, row_pins + too_many));
  }
  // These correct half a chip, but the on-die code can add an error in the other half.
  for (const auto& [preset, half] : {std::pair{"ddr5-9x4", "2"}, {"ddr5-5x8", "4"}}) {
    CHECK(survives(preset, row_pins + half + "\non_die = 'none'"));
    CHECK_FALSE(survives(preset, row_pins + half));
  }
  CHECK(survives("ddr5-4x8", "permanent_fit.bit = 1"));
  CHECK_FALSE(survives("ddr5-4x8", row_pins + "1"));
}

TEST_CASE("impossible DRAMs with decoders are refused with the fix") {
  const auto refusal = [](const std::vector<std::string>& overrides) {
    return testing::refusal(ten_chips + "permanent_fit = { bit = 1 }", decoded_kinds, overrides);
  };
  CHECK(refusal({}) == "accepted");
  CHECK(refusal({"dram.on_die=none"}) == "accepted");
  CHECK(refusal({"dram.on_die.code=hsiao"}) == "accepted");
  CHECK_THAT(refusal({"dram.chips=9"}), Contains("whole beats"));
  CHECK_THAT(refusal({"dram.chips=1024"}), Contains("whole beats"));
  CHECK_THAT(refusal({"dram.ecc=chipkill"}), Contains("leave out `ecc`"));
  CHECK_THAT(refusal({"dram.symbol_pins=1"}), Contains("4 pins by 2 beats"));
  CHECK_THAT(refusal({"dram.code=tmr", "dram.data_bits=40"}), Contains("TMR"));
  CHECK_THAT(refusal({"dram.on_die={code='sec', data_bits=96}"}), Contains("multiple of 64"));
  CHECK_THAT(refusal({"dram.columns=2000"}), Contains("multiple of 32"));
  CHECK_THAT(refusal({"dram.fault_pins.row=3"}), Contains("divisor of 4"));
  CHECK_THAT(refusal({"dram.fault_pins.row={1=0.7, 2=0.7}"}), Contains("add up to 1.4"));
  CHECK_THAT(refusal({"dram.fault_pins.bit=1"}), Contains("one cell"));
  CHECK_THAT(refusal({"dram.flip_probability=0.001"}), Contains("weak_cells"));
  CHECK_THAT(refusal({"dram.weak_cells=0.1"}), Contains("0.01"));
  CHECK_THAT(refusal({"dram.retire=pages", "dram.page_size=2 MiB"}), Contains("\"rows\""));
}

}  // namespace
}  // namespace upsetmc
