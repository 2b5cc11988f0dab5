#include "kernels/code/galois_field.hpp"

#include <array>
#include <cstddef>

namespace upsetmc::kernels::code {

GaloisField::GaloisField(std::uint32_t bits)
    : order_((1U << bits) - 1), powers_(std::size_t{2} * order_), logs_(order_ + 1) {
  constexpr std::array<std::uint32_t, 22> primitive_polynomials = {
      0,       0,       0x7,     0xb,     0x13,     0x25,    0x43,   0x89,
      0x11d,   0x211,   0x409,   0x805,   0x1053,   0x201b,  0x4443, 0x8003,
      0x1100b, 0x20009, 0x40081, 0x80027, 0x100009, 0x200005};
  const std::uint32_t polynomial = primitive_polynomials.at(bits);
  std::uint32_t element = 1;
  for (std::uint32_t exponent = 0; exponent < order_; ++exponent) {
    powers_[exponent] = powers_[exponent + order_] = element;
    logs_[element] = exponent;
    element <<= 1U;
    if (element > order_) element ^= polynomial;
  }
}

}  // namespace upsetmc::kernels::code
