#include "kernels/memory/memory.hpp"

#include <algorithm>

namespace upsetmc::kernels::memory {

std::uint32_t Region::grouped_errors(std::span<const std::uint32_t> wrong_bits) const {
  const auto group_of = [&](std::uint32_t bit) {
    return voted ? bit % (word_bits / 3) : bit / symbol_bits;
  };
  std::uint32_t groups = 0;
  std::uint32_t most_in_one = 0;
  for (std::size_t i = 0; i < wrong_bits.size(); ++i) {
    const auto earlier = static_cast<std::uint32_t>(
        std::ranges::count(wrong_bits.first(i), group_of(wrong_bits[i]), group_of));
    groups += earlier == 0 ? 1 : 0;
    most_in_one = std::max(most_in_one, earlier + 1);
  }
  return voted ? most_in_one : groups;
}

bool Memory::has_codes() const {
  return std::ranges::all_of(regions, [](const Region& region) { return region.code.has_value(); });
}

bool Memory::can_fail() const {
  return upset_rate > 0 && std::ranges::any_of(regions, &Region::can_fail);
}

double Memory::strike_rate() const {
  double bits = 0;
  for (const Region& region : regions) bits += region.bits() * region.relative_rate;
  return upset_rate * bits;
}

double Memory::mean_burst_length() const {
  double mean = 0;
  for (std::size_t i = 0; i < burst_shares.size(); ++i) {
    mean += static_cast<double>(i + 1) * burst_shares[i];
  }
  return mean;
}

std::uint32_t drawn_length(std::span<const double> shares, double uniform) {
  std::uint32_t length = 1;
  for (; length < shares.size(); ++length) {
    uniform -= shares[length - 1];
    if (uniform < 0) break;
  }
  return length;
}

}  // namespace upsetmc::kernels::memory
