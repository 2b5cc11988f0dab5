#pragma once

#include <cstdint>
#include <vector>

namespace upsetmc::kernels::code {

/// The field of 2^bits elements, for 2 to 21 bits, with the primitive element alpha = x.
class GaloisField {
 public:
  explicit GaloisField(std::uint32_t bits);

  /// The number of elements other than 0.
  std::uint32_t order() const { return order_; }
  /// alpha^exponent, for an exponent below twice the order.
  std::uint32_t power(std::uint32_t exponent) const { return powers_[exponent]; }
  /// Of an element other than 0.
  std::uint32_t log(std::uint32_t element) const { return logs_[element]; }
  std::uint32_t times(std::uint32_t a, std::uint32_t b) const {
    return a == 0 || b == 0 ? 0 : powers_[logs_[a] + logs_[b]];
  }
  std::uint32_t divided(std::uint32_t a, std::uint32_t b) const {
    return a == 0 ? 0 : powers_[logs_[a] + order_ - logs_[b]];
  }

 private:
  std::uint32_t order_;
  std::vector<std::uint32_t> powers_;
  std::vector<std::uint32_t> logs_;
};

}  // namespace upsetmc::kernels::code
