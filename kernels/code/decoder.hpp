#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "kernels/code/code.hpp"
#include "kernels/code/error.hpp"

namespace upsetmc::kernels::code {

class AlgebraicDecoder;
class SyndromeTable;

/// `detected` is a DUE, and the last two are silent data corruption. Stored counters use the order.
enum class Outcome : std::uint8_t { corrected, detected, miscorrected, undetected };
inline constexpr std::size_t outcome_count = 4;
constexpr bool is_silent(Outcome outcome) { return outcome >= Outcome::miscorrected; }

/// Runs a code's decoder. The codes are linear, so only the errors matter and not the data. Copies
/// share their tables but not their scratch space, so each thread needs its own copy.
class Decoder {
 public:
  explicit Decoder(const Code& code);

  /// The errors are at distinct positions, in any order. No error at all counts as corrected.
  Outcome decode(std::span<const Error> errors);
  /// The same for distinct wrong bits of the word, from 0 to word_bits() - 1.
  Outcome decode_bits(std::span<const std::uint32_t> bits);
  /// What the last decoding changed in the word: nothing if it raised the flag.
  std::span<const Error> correction() const { return correction_; }
  const Code& code() const { return code_; }

 private:
  Search vote(std::span<const Error> errors);
  bool correction_spans_chips() const;

  Code code_;
  std::shared_ptr<const SyndromeTable> table_;
  std::shared_ptr<const AlgebraicDecoder> algebra_;
  std::vector<Error> correction_;
  std::vector<Error> symbols_;
  std::vector<Error> sorted_;
};

/// A rough cost of decoding so many errors, for sizing blocks.
double seconds_to_decode(const Code& code, double errors);

}  // namespace upsetmc::kernels::code
