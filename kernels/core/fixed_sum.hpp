#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "kernels/core/tally.hpp"

/// A sum of non-negative real numbers in a tally's counters, where it adds exactly. Counter i of
/// the sum counts units of 2^(-32 i), so a term is cut off below 2^-224, or 4e-68. Nothing is
/// carried from one counter to the next, which leaves room for 2^32 terms: add a block's total, and
/// not each trial's.
namespace upsetmc::kernels::fixed_sum {

inline constexpr std::size_t counters = 8;

inline void add(Tally& tally, std::size_t first_counter, double term) {
  for (std::size_t i = 0; i < counters && term > 0; ++i) {
    const double whole = std::floor(term);
    if (whole > 0) tally.add_count(first_counter + i, static_cast<std::uint64_t>(whole));
    term = (term - whole) * 0x1p32;
  }
}

inline double value(const Tally& tally, std::size_t first_counter) {
  double sum = 0;
  for (std::size_t i = counters; i-- > 0;) {
    sum = sum * 0x1p-32 + static_cast<double>(tally.count(first_counter + i));
  }
  return sum;
}

}  // namespace upsetmc::kernels::fixed_sum
