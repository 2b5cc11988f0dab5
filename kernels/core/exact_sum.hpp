#pragma once

#include <array>
#include <cstdint>

namespace upsetmc::kernels {

/// A sum of non-negative numbers with no rounding, so that the order of adding cannot matter.
/// It is a fixed-point integer wide enough for the square of any double.
struct ExactSum {
  /// Limb i counts units of 2^(64 i + lowest_exponent).
  static constexpr int lowest_exponent = -2240;
  std::array<std::uint64_t, 70> limbs{};

  void add(long double value);
  void add(const ExactSum& other);
  long double value() const;
  bool operator==(const ExactSum&) const = default;
};

}  // namespace upsetmc::kernels
