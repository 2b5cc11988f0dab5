#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernels/code/code.hpp"

/// What a decoder does with error patterns, by counting them. No decoder is run here.
namespace upsetmc::code {

inline constexpr std::uint32_t most_errors = 1000;

struct Shares {
  double corrected = 0;
  double detected = 0;
  double miscorrected = 0;
  double undetected = 0;
  /// If false, `corrected` and failed() are still exact, but the split of the failures is an
  /// estimate that takes the code to be a typical one of its size and distance.
  bool exact = true;

  double silent() const { return miscorrected + undetected; }
  double failed() const { return detected + silent(); }
};

/// The shares, with the numbers of patterns in decimal digits where they are exact: all of them,
/// and then those of each outcome in the order above.
struct Counted {
  Shares shares;
  std::optional<std::array<std::string, 5>> counts;
};

/// Entry w is for w wrong bits, with all such patterns equally likely. It goes up to `most_weight`
/// or to the whole word. The split is exact for TMR and for up to 24 check bits. The cost grows as
/// 2^check_bits, to a second or two, so keep the result.
std::vector<Shares> shares_by_wrong_bits(const kernels::code::Code& code,
                                         std::uint32_t most_weight);

/// The same by wrong symbols, each equally likely to take any wrong value. This is also exact for
/// every Reed-Solomon code.
std::vector<Shares> shares_by_wrong_symbols(const kernels::code::Code& code,
                                            std::uint32_t most_weight);
Counted count_wrong_symbols(const kernels::code::Code& code, std::uint32_t weight);

/// For a word that is uniformly random. It is always exact.
Counted count_random_words(const kernels::code::Code& code);

/// For every pattern within one aligned group of `chip_bits` bits; nothing if there are too many
/// correctable patterns to walk through.
std::optional<Counted> count_chip_faults(const kernels::code::Code& code, std::uint32_t chip_bits);

}  // namespace upsetmc::code
