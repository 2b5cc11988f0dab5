#pragma once

#include <bit>
#include <cstdint>

namespace upsetmc::rcpu {

/// The largest double from `low` to `high` of which `holds` is true. It must be true at `low`,
/// where it is not called, and turn false at most once. Non-negative doubles are ordered as their
/// bits are, so this takes 63 steps whatever the scale, and `high` may be infinite.
template <class Predicate>
double last_where(double low, double high, Predicate holds) {
  auto good = std::bit_cast<std::uint64_t>(low);
  auto bad = std::bit_cast<std::uint64_t>(high) + 1;
  while (bad - good > 1) {
    const std::uint64_t middle = good + (bad - good) / 2;
    (holds(std::bit_cast<double>(middle)) ? good : bad) = middle;
  }
  return std::bit_cast<double>(good);
}

}  // namespace upsetmc::rcpu
