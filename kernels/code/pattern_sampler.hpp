#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/code/decoder.hpp"
#include "kernels/core/random.hpp"
#include "kernels/core/tally.hpp"

namespace upsetmc::kernels::code {

/// How the errors of a word come about.
struct ErrorLaw {
  enum class Kind {
    wrong_symbols,   ///< `count` of them, anywhere and with any wrong values.
    bit_error_rate,  ///< Each bit is wrong with probability `rate`.
    random_word,
    one_chip,  ///< Any pattern but none in one aligned group of `count` bits.
  };

  Kind kind = Kind::wrong_symbols;
  std::uint32_t count = 0;
  double rate = 0;
};

/// A range of numbers of wrong bits that gets an equal part of the trials, however unlikely it is.
struct Stratum {
  double probability = 1;
  /// What the code promises of these patterns.
  bool surely_corrected = false;
  bool surely_not_silent = false;
  std::uint32_t least_bits = 0;
  std::vector<double> cumulative;  ///< Of each number of bits from the least, within the stratum.
};

/// Under a bit error rate, the patterns are cut where the code's promises end. Any other law is one
/// stratum. Trial i belongs to stratum i modulo their number.
std::vector<Stratum> strata(const Code& code, const ErrorLaw& law);

/// The meaning of the tally's counters, which is part of the file format.
constexpr std::size_t outcome_counter(std::size_t stratum, Outcome outcome) {
  return stratum * outcome_count + static_cast<std::size_t>(outcome);
}

/// Runs the decoder on sampled patterns. Each thread needs its own copy.
class PatternSampler {
 public:
  PatternSampler(const Code& code, const ErrorLaw& law);

  void operator()(const Block& block, Tally& tally);

 private:
  Outcome trial(Draws& draws, const Stratum& stratum);
  /// Fills `positions_` with distinct ones below `bound`.
  void draw_positions(Draws& draws, std::size_t count, std::uint32_t bound);
  void draw_values(Draws& draws, std::uint32_t first_symbol, std::uint32_t symbols);

  Decoder decoder_;
  ErrorLaw law_;
  std::vector<Stratum> strata_;
  std::vector<std::uint8_t> taken_;
  std::vector<std::uint32_t> positions_;
  std::vector<Error> errors_;
};

}  // namespace upsetmc::kernels::code
