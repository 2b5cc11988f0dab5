#include "kernels/core/exact_sum.hpp"

#include <cmath>
#include <cstddef>

namespace upsetmc::kernels {

void ExactSum::add(long double value) {
  if (value == 0) return;
  int exponent = 0;
  const auto mantissa = static_cast<std::uint64_t>(std::frexp(value, &exponent) * 0x1p64L);
  const auto position = static_cast<std::size_t>(exponent - 64 - lowest_exponent);
  auto carry = static_cast<__uint128_t>(mantissa) << (position % 64);
  for (std::size_t limb = position / 64; carry != 0; ++limb) {
    carry += limbs.at(limb);
    limbs[limb] = static_cast<std::uint64_t>(carry);
    carry >>= 64U;
  }
}

void ExactSum::add(const ExactSum& other) {
  __uint128_t carry = 0;
  for (std::size_t limb = 0; limb < limbs.size(); ++limb) {
    carry += static_cast<__uint128_t>(limbs[limb]) + other.limbs[limb];
    limbs[limb] = static_cast<std::uint64_t>(carry);
    carry >>= 64U;
  }
}

long double ExactSum::value() const {
  long double total = 0;
  int exponent = lowest_exponent;
  for (const std::uint64_t limb : limbs) {
    if (limb != 0) total += std::ldexp(static_cast<long double>(limb), exponent);
    exponent += 64;
  }
  return total;
}

}  // namespace upsetmc::kernels
