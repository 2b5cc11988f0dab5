#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace upsetmc::kernels::code {

inline constexpr std::uint32_t most_data_bits = 1U << 20U;
inline constexpr std::uint32_t most_corrected = 72;
inline constexpr std::uint32_t most_symbol_bits = 16;
inline constexpr std::uint32_t most_matrix_rows = 64;

/// A binary parity-check matrix: one column for each bit of the word, with row j in bit j.
using Columns = std::vector<std::uint64_t>;

enum class Family { hamming, bounded_hamming, hsiao, bch, reed_solomon, tmr, matrix };

/// A linear code and the rules of its decoder. It is cheap to copy; a Decoder holds the tables.
///
/// Bit i of a word is in symbol i / symbol_bits, and a symbol's first bit is its most significant.
/// Under TMR, bits i, i + data_bits and i + 2 data_bits are voted.
struct Code {
  Family family = Family::bch;
  std::uint32_t data_bits = 0;
  std::uint32_t check_bits = 0;
  std::uint32_t symbol_bits = 1;
  /// The decoder removes up to so many wrong symbols, and flags any other syndrome.
  std::uint32_t corrects = 0;
  /// Up to so many wrong symbols are never silent.
  std::uint32_t detects = 0;
  /// Whether every codeword has an even weight, so that the syndrome shows an odd number of errors.
  bool has_parity = false;
  /// An odd syndrome is never flagged, even if no correctable error has it.
  bool corrects_odd_syndromes = false;
  /// If not 0, a correction is flagged unless it lies within one aligned group of so many symbols.
  std::uint32_t chip_symbols = 0;
  std::uint32_t field_bits = 0;           ///< Of BCH and Reed-Solomon codes.
  std::shared_ptr<const Columns> matrix;  ///< Of Family::matrix.

  std::uint32_t word_bits() const { return data_bits + check_bits; }
  std::uint32_t symbols() const { return word_bits() / symbol_bits; }
};

/// Shortened codes. An `extended` one has an overall parity bit, and detects one more error.
Code hamming(std::uint32_t data_bits, bool extended);
/// With `corrects` 0, this is no code at all, or parity.
Code bch(std::uint32_t data_bits, std::uint32_t corrects, bool extended);
/// Corrects one bit, and never turns an error within an aligned 16 data bits into a wrong data bit
/// outside them, as DDR5 asks of the code on the die.
Code bounded_hamming(std::uint32_t data_bits);
/// SEC-DED whose columns have odd weights, the least there are, spread over all the rows.
Code hsiao(std::uint32_t data_bits);
/// Its syndromes are S_j = sum of e_i alpha^(i j), for j from 0. It has under 2^symbol_bits
/// symbols.
Code reed_solomon(std::uint32_t symbol_bits, std::uint32_t data_symbols,
                  std::uint32_t check_symbols, std::uint32_t corrects);
Code tmr(std::uint32_t data_bits);

/// Empty for TMR, and for a code whose matrix has more than most_matrix_rows rows.
Columns parity_check(const Code& code);

}  // namespace upsetmc::kernels::code
