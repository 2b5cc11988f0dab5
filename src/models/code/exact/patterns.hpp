#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "kernels/code/code.hpp"

namespace upsetmc::code {

inline long double ways_to_choose(std::uint32_t n, std::uint32_t k) {
  long double ways = k <= n ? 1 : 0;
  for (std::uint32_t i = 0; i < k && i < n; ++i) ways = ways * (n - i) / (i + 1);
  return ways;
}

/// Walks through the patterns of wrong symbols within a range of the word.
class PatternWalk {
 public:
  PatternWalk(const kernels::code::Columns& columns, std::uint32_t symbol_bits)
      : columns_(columns), symbol_bits_(symbol_bits) {}

  /// Calls `visit(syndrome)` for each pattern of `weight` symbols from `first` to before `end`,
  /// until one returns true. Returns whether one did; positions() then gives that pattern.
  template <class Visit>
  bool find(std::uint32_t weight, std::uint32_t first, std::uint32_t end, const Visit& visit) {
    positions_.assign(weight, 0);
    return extend(0, 0, first, end, visit);
  }
  const std::vector<std::uint32_t>& positions() const { return positions_; }

 private:
  template <class Visit>
  bool extend(std::uint64_t syndrome, std::size_t placed, std::uint32_t first, std::uint32_t end,
              const Visit& visit) {
    if (placed == positions_.size()) return visit(syndrome);
    for (std::uint32_t position = first; position + (positions_.size() - placed) <= end;
         ++position) {
      positions_[placed] = position;
      std::uint64_t sum = syndrome;
      // In Gray's order, each value differs from the last in one bit.
      for (std::uint32_t step = 1; step >> symbol_bits_ == 0; ++step) {
        sum ^= columns_[position * symbol_bits_ + std::countr_zero(step)];
        if (extend(sum, placed + 1, position + 1, end, visit)) return true;
      }
    }
    return false;
  }

  const kernels::code::Columns& columns_;
  std::uint32_t symbol_bits_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace upsetmc::code
