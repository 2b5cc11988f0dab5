#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "kernels/code/decoder.hpp"

namespace upsetmc::kernels::dram::decoded {

/// A line is a DUE if a word of it is flagged, and else an SDC if one is wrong. A block has the
/// gravest class of its lines, in this order.
enum class Read : std::uint8_t { good, due, sdc };

/// The errors of a block, or some bits of it, word by word.
using Words = std::vector<std::vector<code::Error>>;

/// The rank's code, applied to whole blocks. Each thread needs its own copy.
class RankDecoder {
 public:
  /// `silent_by_weight` may give a Reed-Solomon code's silent share by the number of wrong symbols.
  RankDecoder(const code::Code& code, std::uint32_t line_words,
              std::vector<double> silent_by_weight);

  Read read(const Words& errors);

  /// The probability that a bad block is an SDC, given all of its errors but the `fair` bits, which
  /// were tosses of a coin. Where there are too many ways for those to fall, they stay as they
  /// fell.
  double silent_share(const Words& errors, const Words& fair);

 private:
  static constexpr std::uint32_t no_chip = ~std::uint32_t{0};

  struct Verdict {
    code::Outcome outcome;
    std::uint32_t chip;  ///< That was corrected. All count as 0 unless the code tells them apart.
  };
  /// The probabilities that no flag is raised and the data is right, or wrong.
  struct Passing {
    double right = 0;
    double wrong = 0;

    Passing operator+(const Passing& other) const {
      return {right + other.right, wrong + other.wrong};
    }
    /// For independent words.
    Passing operator*(const Passing& other) const {
      return {right * other.right, wrong * (other.right + other.wrong) + right * other.wrong};
    }
  };
  /// Of a word or a line: by the chip that was corrected, and last with no correction.
  using Odds = std::vector<Passing>;

  Verdict judge(std::span<const code::Error> errors);
  void add_verdict(std::span<const code::Error> errors, double probability, Odds& odds);
  const Odds& word_odds(const std::vector<code::Error>& errors,
                        const std::vector<code::Error>& fair);
  /// These two take the word's other errors from `fixed_`.
  const Odds& odds_by_weight(std::size_t fair_symbols);
  const Odds& odds_by_trying(const std::vector<code::Error>& fair, int fair_bits);

  code::Decoder decoder_;
  std::uint32_t line_words_;
  std::size_t chips_;
  std::vector<double> silent_by_weight_;
  std::map<std::vector<code::Error>, Odds> tried_;
  std::vector<code::Error> fixed_, key_, pattern_;
  Odds word_, line_;
};

}  // namespace upsetmc::kernels::dram::decoded
