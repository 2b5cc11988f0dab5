#include "models/code/exact/outcomes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace upsetmc::code {

std::vector<Shares> WeightShares::up_to(std::uint32_t most_weight) const {
  const std::scoped_lock lock(*guard_);
  if (known_.size() <= std::min(most_weight, code_.word_bits())) {
    known_ = shares_by_wrong_bits(code_, std::bit_ceil(most_weight));
  }
  return known_;
}

Shares WeightShares::under_bit_error_rate(double rate, std::uint32_t least,
                                          std::uint32_t most) const {
  const std::uint32_t bits = code_.word_bits();
  const double expected = bits * rate;
  // What lies beyond is below 1e-20 of the patterns that can be silent.
  const auto reach = static_cast<std::uint32_t>(std::max<double>(expected, code_.detects) +
                                                10 * std::sqrt(expected) + 40);
  const std::vector<Shares> by_weight = up_to(std::min(reach, most_errors));
  Shares sum;
  long double chance = std::exp(bits * std::log1p(-static_cast<long double>(rate)));
  for (std::uint32_t wrong = 0; wrong <= std::min({most, reach, bits, most_errors}); ++wrong) {
    if (wrong >= least) {
      for (const auto part :
           {&Shares::corrected, &Shares::detected, &Shares::miscorrected, &Shares::undetected}) {
        sum.*part = std::min(1.0, sum.*part + static_cast<double>(chance) * by_weight[wrong].*part);
      }
      sum.exact = sum.exact && by_weight[wrong].exact;
    }
    chance *= static_cast<long double>(rate) / (1 - rate) * (bits - wrong) / (wrong + 1);
  }
  return sum;
}

}  // namespace upsetmc::code
