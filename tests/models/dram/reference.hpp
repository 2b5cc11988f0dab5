#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "kernels/core/tally.hpp"

namespace upsetmc::testing {

/// A small DRAM, described apart from the product's own types.
struct SmallDram {
  int modules = 1, ranks = 2, chips = 5, width = 4, banks = 3, rows = 5, columns = 6;
  std::string ecc = "chipkill";
  int detects = -1;  ///< The code's usual figure if negative.
  double scrub_hours = kernels::never;
  double horizon_hours = kernels::never;
  /// FIT by mode: bit, word, column, row, bank, multi_bank, multi_rank.
  std::array<double, 7> transient = {9e5, 3e5, 2e5, 2e5, 1e5, 3e4, 2e4};
  std::array<double, 7> permanent = {3e5, 1e5, 5e4, 8e4, 2e4, 1e4, 1e4};

  std::string study(std::uint64_t trials) const;
};

struct ReferenceResult {
  kernels::Tally tally;
  std::uint64_t silent = 0;
  std::array<std::uint64_t, 7> last_mode{};
};

/// The model taken literally: a flag for every bit, every fault of every module in order of time,
/// and a count of every codeword after each.
ReferenceResult simulate_every_bit(const SmallDram& dram, int trials);

}  // namespace upsetmc::testing
