#include <catch2/catch.hpp>

#include "models/code/exact/shares.hpp"
#include "models/code/read/read_code.hpp"
#include "support/studies.hpp"

namespace upsetmc {
namespace {

using Catch::Contains;

/// Reads the keys of a code and nothing else, with `matrix` as the file h.txt.
struct CodeReading {
  kernels::code::Code read;
  std::string refusal;

  explicit CodeReading(const std::string& keys, const std::string& matrix = "") {
    const model::ModelKind kind{
        .name = "code", .read = [&](model::Input& input) {
          read = code::read_code(input.model().table({UPSETMC_CODE_KEYS}), input);
          return std::vector<model::Variant>{{"", std::make_shared<model::Case>()}};
        }};
    refusal = testing::refusal("code = { " + keys + " }", {kind}, {}, {{"h.txt", matrix}});
  }
};

const std::string own = "parity_check = 'h.txt'";
const std::string hamming_7_4 = "1010101\n0110011\n0001111\n";

TEST_CASE("named codes have their published sizes and powers") {
  const auto figures = [](const std::string& keys) {
    const CodeReading reading(keys);
    REQUIRE(reading.refusal == "accepted");
    return std::vector{reading.read.check_bits, reading.read.corrects, reading.read.detects};
  };
  using Figures = std::vector<std::uint32_t>;
  CHECK(figures("code = 'none', data_bits = 64") == Figures{0, 0, 0});
  CHECK(figures("code = 'parity', data_bits = 64") == Figures{1, 0, 1});
  CHECK(figures("code = 'sec', data_bits = 8") == Figures{4, 1, 1});
  CHECK(figures("code = 'secded', data_bits = 32") == Figures{7, 1, 2});
  CHECK(figures("code = 'dec', data_bits = 32") == Figures{12, 2, 2});
  CHECK(figures("code = 'dected', data_bits = 64") == Figures{15, 2, 3});
  CHECK(figures("code = 'hamming', data_bits = 64") == Figures{8, 1, 2});
  CHECK(figures("code = 'hamming', data_bits = 64, detects = 1") == Figures{7, 1, 1});
  CHECK(figures("code = 'bch', data_bits = 4096, corrects = 4, detects = 5") == Figures{53, 4, 5});
  CHECK(figures("code = 'tmr', data_bits = 32") == Figures{64, 1, 1});
  CHECK(figures("code = 'reed-solomon', data_bits = 256, check_symbols = 4, corrects = 1") ==
        Figures{32, 1, 3});
}

TEST_CASE("impossible codes are refused with the fix") {
  const std::string rs = "code = 'reed-solomon', data_symbols = 16, check_symbols = 2";
  CHECK_THAT(CodeReading(rs + ", corrects = 2").refusal, Contains("two check symbols"));
  CHECK_THAT(CodeReading(rs + ", detects = 2").refusal, Contains("detects = 1"));
  CHECK_THAT(CodeReading(rs + ", symbol_bits = 4").refusal, Contains("at most 15"));
  CHECK_THAT(CodeReading(rs + ", symbol_bits = 17").refusal, Contains("limit of 16"));
  CHECK_THAT(CodeReading(rs + ", correct_odd_syndromes = true").refusal, Contains("SEC-DED"));
  CHECK_THAT(CodeReading("code = 'bch', data_bits = 8192, corrects = 73").refusal,
             Contains("limit of 72"));
  CHECK_THAT(CodeReading("code = 'hsiao', data_bits = 64, check_bits = 7").refusal,
             Contains("check_bits = 8"));
}

TEST_CASE("a matrix is read as people write it, and its powers follow from it") {
  for (const std::string& text :
       {hamming_7_4, std::string("# H\n[[1. 0. 1. 0. 1. 0. 1.]\n [0,1E+00,1,0,0,1,1];\n\n"
                                 "0.0\t0\t0\t1.000e+00 | 1 1 1] % last")}) {
    const CodeReading reading(own, text);
    REQUIRE(reading.refusal == "accepted");
    CHECK(*reading.read.matrix == kernels::code::Columns{1, 2, 3, 4, 5, 6, 7});
    CHECK(reading.read.corrects == 1);
    CHECK(reading.read.detects == 1);
    CHECK_FALSE(reading.read.has_parity);
  }
  CHECK(CodeReading(own + ", corrects = 0", hamming_7_4).read.detects == 2);

  // Golay's code has distance 7, and 253 codewords of that weight.
  std::string golay;
  for (std::size_t row = 0; row < 11; ++row) {
    golay += std::string(row, '0') + "1111100100101" + std::string(10 - row, '0') + "\n";
  }
  const kernels::code::Code perfect = CodeReading(own, golay).read;
  CHECK(perfect.corrects == 3);
  CHECK(code::count_wrong_symbols(perfect, 7).shares.undetected * 245157 == Approx(253));
  CHECK(code::count_wrong_symbols(perfect, 4).shares.miscorrected == 1);
  CHECK(CodeReading(own, "10101010\n01100110\n00011110\n11100001").read.has_parity);
}

TEST_CASE("a matrix that does not do what is claimed is refused with a pattern") {
  CHECK_THAT(CodeReading(own + ", detects = 2", hamming_7_4).refusal,
             Contains("an error in bits 1 and 2 has the same syndrome as one in bit 0"));
  CHECK_THAT(CodeReading(own + ", corrects = 1", "10110\n01101\n").refusal,
             Contains("an error in bit 3 has the same syndrome as one in bit 0"));
  CHECK_THAT(CodeReading(own + ", corrects = 1", "1010\n0110\n").refusal,
             Contains("an error in bit 3 has the same syndrome as no error"));
  CHECK_THAT(CodeReading(own, hamming_7_4 + "1100110").refusal, Contains("h.txt:4: this row is"));
  CHECK_THAT(CodeReading(own, "101\n01\n").refusal, Contains("h.txt:2: this row has 2"));
  CHECK_THAT(CodeReading(own, "1 0 2\n").refusal, Contains("h.txt:1:"));
  CHECK_THAT(CodeReading(own, "#REF!,0,1\n0,1,1").refusal, Contains("h.txt:1:"));
  CHECK_THAT(CodeReading(own, "1 0 0.01\n").refusal, Contains("h.txt:1:"));
  CHECK_THAT(CodeReading(own, "10\n01\n11\n").refusal, Contains("no data bit"));
  CHECK_THAT(CodeReading(own, "").refusal, Contains("no data bit"));
}

}  // namespace
}  // namespace upsetmc
