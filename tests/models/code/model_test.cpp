#include <catch2/catch.hpp>
#include <cmath>

#include "models/code/model_kind.hpp"
#include "support/studies.hpp"

namespace upsetmc {
namespace {

const std::vector<model::ModelKind> code_kinds = {code::model_kind()};

struct Word {
  findings::Findings found;

  /// The simulation is of `keys`, and what it is compared with may be changed by `overrides`.
  explicit Word(const std::string& keys, const std::vector<std::string>& overrides = {}) {
    const std::string study = "run.trials = 3e4\ncode = { " + keys + " }";
    const kernels::Tally tally = testing::simulate(testing::read_study(study, code_kinds));
    found = testing::describe(testing::read_study(study, code_kinds, overrides), 0, &tally);
  }
  double operator[](const std::string& key) const { return found.fields.number(key).value_or(NAN); }
};

const std::string hsiao_keys = "code = 'hsiao', data_bits = 64, ";
const std::string rs_keys = "code = 'reed-solomon', data_symbols = 16, check_symbols = 2, ";

TEST_CASE("sampled patterns agree with counted ones, and not with those of another code") {
  // Each comparison gives a false alarm once in 10,000.
  for (const auto& [keys, wrong] : {
           std::pair{hsiao_keys + "errors = 3", "code.code=hamming"},
           {hsiao_keys + "errors = 'any'", "code.correct_odd_syndromes=true"},
           {hsiao_keys + "errors = 'chip', chip_width = 4", "code.chip_width=8"},
           {hsiao_keys + "bit_error_rate = 1e-12", "code.code=hamming"},
           {hsiao_keys + "bit_error_rate = 0.03", "code.bit_error_rate=0.04"},
           {rs_keys + "errors = 2", "code.data_symbols=20"},
           {rs_keys + "bit_error_rate = 1e-4", "code.data_symbols=8"},
           {"code = 'tmr', data_bits = 32, bit_error_rate = 1e-3", "code.data_bits=16"},
           {"code = 'dec', data_bits = 64, errors = 2, correct_one_chip = true, chip_width = 6",
            "code.chip_width=13"},
       }) {
    INFO(keys);
    CHECK(Word(keys)["check.p_value"] > 1e-4);
    CHECK(Word(keys, {wrong})["check.p_value"] < 1e-4);
  }
}

TEST_CASE("a bit error rate gives the published leading terms, however rare the failures") {
  const Word word(hsiao_keys + "bit_error_rate = 1e-12");
  // Hsiao's code has 8,392 words of weight 4, and each is next to four triples.
  CHECK(word["sdc.exact"] / 1e-36 == Approx(4 * 8392));
  CHECK(word["due.exact"] / 1e-24 == Approx(2556));
  CHECK(std::abs(word["sdc.estimate"] - word["sdc.exact"]) < 4 * word["sdc.std_error"]);
  CHECK(word["sdc.high"] < 1.03 * word["sdc.estimate"]);
  CHECK(word["corrected.low"] == 1);

  const double voted_wrongly = 3 * 0.01 * 0.01 - 2 * 0.01 * 0.01 * 0.01;
  CHECK(Word("code = 'tmr', data_bits = 32, bit_error_rate = 0.01")["sdc.exact"] ==
        Approx(1 - std::pow(1 - voted_wrongly, 32)));
}

TEST_CASE("a code too large to count has an estimate that is close and is never called exact") {
  for (const char* keys : {"code = 'bch', data_bits = 480, corrects = 3, errors = 4",
                           "code = 'bch', data_bits = 200, corrects = 3, detects = 4, errors = 5",
                           "code = 'reed-solomon', data_symbols = 200, check_symbols = 4, "
                           "bit_error_rate = 1e-3"}) {
    INFO(keys);
    const Word word(keys);
    CHECK(std::isnan(word["sdc.exact"]));
    CHECK(word["approximate.sdc"] / word["sdc.estimate"] == Approx(1).epsilon(0.1));
    CHECK(word["uncorrectable.exact"] / word["uncorrectable.estimate"] == Approx(1).epsilon(0.02));
  }
}

TEST_CASE("impossible errors are refused with the fix") {
  using Catch::Contains;
  const auto refusal = [](const std::string& keys) {
    return testing::refusal("code = { " + keys + " }", code_kinds);
  };
  CHECK_THAT(refusal(hsiao_keys + "errors = 73"), Contains("limit of 72"));
  CHECK_THAT(refusal(hsiao_keys + "errors = 3, bit_error_rate = 0.1"), Contains("keep one"));
  CHECK_THAT(refusal(hsiao_keys + "bit_error_rate = 0.6"), Contains("limit of 0.5"));
  CHECK_THAT(refusal(hsiao_keys + "errors = 'chip', chip_width = 5"), Contains("divisor of 72"));
  CHECK_THAT(refusal(rs_keys + "errors = 'chip', chip_width = 4"), Contains("multiple of 8"));
  CHECK_THAT(refusal("code = 'hsiao', data_bits = 64"), Contains("bit_error_rate"));
}

}  // namespace
}  // namespace upsetmc
