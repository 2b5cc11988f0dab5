#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace upsetmc::criticality {

/// A number that is not negative, with a double's precision and a 64-bit exponent. A consequence
/// is a product over all later messages, and leaves a double's range after some 150 of them.
/// Logarithms would have the range too, but lose digits as they grow.
class WideFloat {
 public:
  WideFloat() = default;
  /// `value` is finite.
  explicit WideFloat(double value) : WideFloat(value, 0) {}

  bool is_zero() const { return fraction_ == 0; }
  /// Infinite above a double's range, and 0 below it.
  double value() const { return shifted(0); }
  double log10() const {
    return std::log10(fraction_) +
           static_cast<double>(exponent_) * (std::numbers::ln2 / std::numbers::ln10);
  }

  friend WideFloat operator*(const WideFloat& a, const WideFloat& b) {
    return {a.fraction_ * b.fraction_, a.exponent_ + b.exponent_};
  }
  /// `b` is not zero.
  friend WideFloat operator/(const WideFloat& a, const WideFloat& b) {
    return {a.fraction_ / b.fraction_, a.exponent_ - b.exponent_};
  }
  WideFloat& operator+=(const WideFloat& other) {
    const std::int64_t top = std::max(*this, other).exponent_;
    return *this = {shifted(top) + other.shifted(top), top};
  }
  friend bool operator<(const WideFloat& a, const WideFloat& b) {
    if (a.is_zero() || b.is_zero() || a.exponent_ == b.exponent_) return a.fraction_ < b.fraction_;
    return a.exponent_ < b.exponent_;
  }

 private:
  WideFloat(double fraction, std::int64_t exponent) {
    int shift = 0;
    fraction_ = std::frexp(fraction, &shift);
    exponent_ = fraction_ == 0 ? 0 : exponent + shift;
  }

  /// The value over 2^`bits`.
  double shifted(std::int64_t bits) const {
    constexpr std::int64_t beyond_double = 2000;
    return std::ldexp(
        fraction_, static_cast<int>(std::clamp(exponent_ - bits, -beyond_double, beyond_double)));
  }

  double fraction_ = 0;  ///< 0, or in [0.5, 1).
  std::int64_t exponent_ = 0;
};

}  // namespace upsetmc::criticality
