#include "kernels/code/decoder.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/mersenne_twister.hpp>
#include <catch2/catch.hpp>
#include <set>

#include "kernels/code/galois_field.hpp"
#include "models/code/exact/shares.hpp"
#include "models/code/read/read_code.hpp"

namespace upsetmc {
namespace {

namespace codes = kernels::code;
using OutcomeCounts = std::array<std::uint64_t, codes::outcome_count>;

codes::Code with_odd_rule(codes::Code code) {
  code.corrects_odd_syndromes = true;
  return code;
}

codes::Code with_chip_rule(codes::Code code, std::uint32_t chip_symbols) {
  code.chip_symbols = chip_symbols;
  return code;
}

void check_counts(const code::Counted& counted, const OutcomeCounts& decoded) {
  REQUIRE(counted.counts);
  for (std::size_t i = 0; i < decoded.size(); ++i) {
    CHECK(counted.counts.value_or(std::array<std::string, 5>())[i + 1] ==
          std::to_string(decoded[i]));
  }
}

TEST_CASE("the decoder and the counting agree on every word of small codes") {
  for (const codes::Code& small :
       {codes::bch(6, 0, false), codes::bch(7, 0, true), codes::hamming(8, false),
        codes::hamming(7, true), with_odd_rule(codes::hamming(7, true)), codes::hsiao(7),
        with_odd_rule(codes::hsiao(9)), codes::bounded_hamming(10), codes::bch(6, 2, false),
        codes::bch(7, 2, true), codes::bch(4, 3, false), with_chip_rule(codes::bch(7, 2, true), 4),
        codes::tmr(4), codes::reed_solomon(3, 4, 2, 1), codes::reed_solomon(3, 2, 4, 2),
        codes::reed_solomon(3, 2, 4, 1), codes::reed_solomon(4, 3, 1, 0),
        with_chip_rule(codes::reed_solomon(3, 2, 4, 2), 3)}) {
    INFO(code::code_name(small) << ", chips of " << small.chip_symbols);
    codes::Decoder decoder(small);
    const std::uint32_t n = small.word_bits();
    const std::uint32_t chip_bits = small.chip_symbols != 0 ? small.chip_symbols * small.symbol_bits
                                    : small.family == codes::Family::tmr ? 4
                                                                         : n / 2;
    std::vector<OutcomeCounts> by_bits(n + 1), by_symbols(small.symbols() + 1);
    OutcomeCounts all{}, in_one_chip{};
    std::vector<std::uint32_t> bits;
    for (std::uint32_t word = 0; word >> n == 0; ++word) {
      bits.clear();
      std::uint32_t symbols = 0;
      for (std::uint32_t rest = word; rest != 0; rest &= rest - 1) {
        bits.push_back(std::countr_zero(rest));
        symbols |= 1U << (bits.back() / small.symbol_bits);
      }
      const auto outcome = static_cast<std::size_t>(decoder.decode_bits(bits));
      ++by_bits[bits.size()][outcome];
      ++by_symbols[std::popcount(symbols)][outcome];
      ++all[outcome];
      if (word != 0 && bits.front() / chip_bits == bits.back() / chip_bits) ++in_one_chip[outcome];
    }
    check_counts(code::count_random_words(small), all);
    check_counts(code::count_chip_faults(small, chip_bits).value_or(code::Counted()), in_one_chip);
    for (std::uint32_t weight = 0; weight < by_symbols.size(); ++weight) {
      check_counts(code::count_wrong_symbols(small, weight), by_symbols[weight]);
      if (weight <= small.detects) CHECK(by_symbols[weight][2] + by_symbols[weight][3] == 0);
    }
    const std::vector<code::Shares> shares = code::shares_by_wrong_bits(small, n);
    for (std::uint32_t weight = 0; weight <= n; ++weight) {
      const auto [corrected, detected, miscorrected, undetected] = by_bits[weight];
      const auto patterns = static_cast<double>(corrected + detected + miscorrected + undetected);
      CHECK(shares[weight].corrected * patterns == Approx(corrected));
      CHECK(shares[weight].detected * patterns == Approx(detected));
      CHECK(shares[weight].undetected * patterns == Approx(undetected));
    }
  }
}

TEST_CASE("every field's polynomial is primitive") {
  for (std::uint32_t bits = 2; bits <= 21; ++bits) {
    const codes::GaloisField field(bits);
    CHECK(field.log(1) == 0);
    CHECK(field.times(field.power(field.order() - 1), 2) == 1);
  }
}

TEST_CASE("long codes correct all that they promise, and flag one error more") {
  boost::random::mt19937 engine(1);
  for (const codes::Code& large :
       {codes::bch(8192, 72, false), codes::bch(65536, 72, true),
        codes::reed_solomon(16, 4000, 144, 72), codes::reed_solomon(8, 223, 32, 16)}) {
    codes::Decoder decoder(large);
    for (const std::uint32_t weight : {1U, 2U, 7U, large.corrects, large.corrects + 1}) {
      std::set<std::uint32_t> positions = {large.symbols() - 1};
      while (positions.size() < weight) positions.insert(engine() % large.symbols());
      std::vector<codes::Error> errors;
      errors.reserve(weight);
      for (const std::uint32_t position : positions) {
        errors.push_back(
            {position, 1 + static_cast<std::uint32_t>(engine() % ((1U << large.symbol_bits) - 1))});
      }
      CHECK(decoder.decode(errors) ==
            (weight <= large.corrects ? codes::Outcome::corrected : codes::Outcome::detected));
    }
  }
}

TEST_CASE("check bits are those of the published codes") {
  CHECK(codes::hamming(64, true).check_bits == 8);
  CHECK(codes::hamming(128, false).check_bits == 8);
  CHECK(codes::bounded_hamming(128).check_bits == 8);
  CHECK(codes::bch(64, 2, true).check_bits == 15);
  // Lin and Costello's table has BCH (63,36) for 5 errors and (255,131) for 18.
  CHECK(codes::bch(36, 5, false).check_bits == 27);
  CHECK(codes::bch(131, 18, false).check_bits == 124);
  CHECK(codes::bch(4096, 8, false).check_bits == 104);
}

TEST_CASE("Hsiao's columns are distinct and odd, and load the rows evenly") {
  for (const std::uint32_t data_bits : {1, 4, 8, 16, 26, 32, 57, 64, 100, 128, 256, 512, 4096}) {
    const codes::Code hsiao = codes::hsiao(data_bits);
    const codes::Columns columns = codes::parity_check(hsiao);
    CHECK(std::set(columns.begin(), columns.end()).size() == hsiao.word_bits());
    CHECK(std::ranges::all_of(columns, [](auto column) { return std::popcount(column) % 2 == 1; }));
    std::set<std::ptrdiff_t> loads;
    for (std::uint32_t row = 0; row < hsiao.check_bits; ++row) {
      loads.insert(std::ranges::count_if(columns, [&](auto column) { return column >> row & 1U; }));
    }
    CHECK(*loads.rbegin() - *loads.begin() <= (data_bits == 32 || data_bits == 64 ? 1 : 2));
  }
  // Hsiao, "A Class of Optimal Minimum Odd-weight-column SEC-DED Codes".
  CHECK(code::count_wrong_symbols(codes::hsiao(64), 4).shares.undetected * 1028790 == Approx(8392));
  CHECK(code::count_wrong_symbols(codes::hsiao(32), 4).shares.undetected * 82251 == Approx(1363));
}

TEST_CASE("the bounded code keeps an error within its 16 data bits") {
  codes::Decoder bounded(codes::bounded_hamming(128)), plain(codes::hamming(128, false));
  const auto escapes = [](codes::Decoder& decoder) {
    int count = 0;
    for (std::uint32_t bit = 0; bit < 128; ++bit) {
      for (std::uint32_t other = bit / 16 * 16; other < bit; ++other) {
        decoder.decode_bits(std::array{bit, other});
        for (const codes::Error& change : decoder.correction()) {
          count += change.position < 128 && change.position / 16 != bit / 16 ? 1 : 0;
        }
      }
    }
    return count;
  };
  CHECK(escapes(bounded) == 0);
  CHECK(escapes(plain) > 0);
}

}  // namespace
}  // namespace upsetmc
