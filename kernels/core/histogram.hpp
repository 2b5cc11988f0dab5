#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace upsetmc::kernels {

/// Counts of lifetimes on a fixed grid of 256 bins an octave. A bin is a double's exponent and
/// leading mantissa bits, so the grid needs no range, no logarithm and no model. Bin 0 starts at 0.
class Histogram {
 public:
  struct Bin {
    std::uint64_t index = 0;
    std::uint64_t count = 0;
    bool operator==(const Bin&) const = default;
  };

  static constexpr unsigned dropped_bits = 44;
  static std::uint64_t bin_of(double hours) {
    return std::bit_cast<std::uint64_t>(hours) >> dropped_bits;
  }
  static double lower_edge(std::uint64_t bin) { return std::bit_cast<double>(bin << dropped_bits); }

  void add(std::uint64_t bin, std::uint64_t count);
  /// Adds one to each of `bins`, which lie from `lowest` (above 0) to `highest`.
  void add_each(std::span<const std::uint64_t> bins, std::uint64_t lowest, std::uint64_t highest);
  void add(const Histogram& other);
  /// The bins that are not empty, in order.
  std::vector<Bin> bins() const;
  bool operator==(const Histogram& other) const { return bins() == other.bins(); }

 private:
  void cover(std::uint64_t lowest, std::uint64_t highest);

  /// Bin 0 is kept apart, since a window that reached it would span a thousand octaves.
  std::uint64_t at_start_ = 0;
  std::uint64_t first_ = 0;
  std::vector<std::uint64_t> window_;
};

}  // namespace upsetmc::kernels
