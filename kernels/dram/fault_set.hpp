#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace upsetmc::kernels::dram {

/// Where each coordinate of a codeword stands in its address. The lane tells apart the codewords
/// that share one column of a chip wider than a symbol.
namespace field {
inline constexpr unsigned column_shift = 2, row_shift = 18, bank_shift = 42, rank_shift = 52;
inline constexpr std::uint64_t lane = (std::uint64_t{1} << column_shift) - 1;
inline constexpr std::uint64_t column = (std::uint64_t{1} << row_shift) - 1 - lane;
inline constexpr std::uint64_t row = (std::uint64_t{1} << bank_shift) - 1 - column - lane;
inline constexpr std::uint64_t bank = (std::uint64_t{1} << rank_shift) - 1 - row - column - lane;
inline constexpr std::uint64_t rank = ~((std::uint64_t{1} << rank_shift) - 1);
}  // namespace field

/// The codewords whose address agrees with `address` in the `fixed` bits.
struct Region {
  std::uint64_t address = 0;  ///< Zero outside `fixed`.
  std::uint64_t fixed = 0;

  bool overlaps(const Region& other) const {
    return ((address ^ other.address) & fixed & other.fixed) == 0;
  }
  /// For regions that overlap.
  Region common(const Region& other) const {
    return {address | other.address, fixed | other.fixed};
  }
  bool contains(const Region& other) const {
    return (fixed & ~other.fixed) == 0 && overlaps(other);
  }
  bool operator==(const Region&) const = default;
  bool is_point() const { return (fixed | field::lane) == ~std::uint64_t{0}; }
};

struct Fault {
  Region region;
  /// A bit for each pin that is wrong; under a decoder, a packed Shape.
  std::uint32_t pins = 0;
  std::uint16_t chip = 0;
  std::uint16_t kind = 0;
};

/// The faults present in one module. Those at a single address are hashed, because tens of
/// thousands of them can gather before two meet; wider ones meet much sooner.
class FaultSet {
 public:
  std::size_t size() const { return wide_.size() + points_.size(); }

  void add(const Fault& fault) {
    if (heads_.empty() || !fault.region.is_point()) {
      wide_.push_back(fault);
      if (wide_.size() == unhashed_limit && heads_.empty()) start_hashing();
      return;
    }
    points_.push_back({fault, none});
    if (points_.size() > heads_.size()) return rehash(4 * heads_.size());
    link(points_.size() - 1);
  }

  void clear() {
    wide_.clear();
    points_.clear();
    heads_.clear();
  }

  /// Whether `accept` is true of some fault that overlaps `region`. Adds the faults that it looks
  /// through to `work`.
  template <class Accept>
  bool any_overlapping(const Region& region, std::uint64_t& work, Accept accept) const {
    work += wide_.size();
    for (const Fault& fault : wide_) {
      if (fault.region.overlaps(region) && accept(fault)) return true;
    }
    if (points_.empty()) return false;
    if (region.is_point()) {
      for (std::uint32_t i = heads_[slot(region)]; i != none; i = points_[i].next) {
        if (points_[i].fault.region.overlaps(region) && accept(points_[i].fault)) return true;
      }
      return false;
    }
    work += points_.size();
    for (const Point& point : points_) {
      if (point.fault.region.overlaps(region) && accept(point.fault)) return true;
    }
    return false;
  }

 private:
  struct Point {
    Fault fault;
    std::uint32_t next = 0;
  };
  static constexpr std::uint32_t none = ~std::uint32_t{0};
  /// A plain scan is faster for a handful, so until then `wide_` holds the points too.
  static constexpr std::size_t unhashed_limit = 16;

  std::size_t slot(const Region& region) const {
    const std::uint64_t mixed = (region.address >> field::column_shift) * 0x9E3779B97F4A7C15U;
    return (mixed >> 32U) * heads_.size() >> 32U;
  }
  void link(std::size_t point) {
    std::uint32_t& head = heads_[slot(points_[point].fault.region)];
    points_[point].next = head;
    head = static_cast<std::uint32_t>(point);
  }
  void rehash(std::size_t slots) {
    heads_.assign(slots, none);
    for (std::size_t point = 0; point < points_.size(); ++point) link(point);
  }
  void start_hashing() {
    for (const Fault& fault : wide_) {
      if (fault.region.is_point()) points_.push_back({fault, none});
    }
    std::erase_if(wide_, [](const Fault& fault) { return fault.region.is_point(); });
    rehash(4 * unhashed_limit);
  }

  std::vector<Fault> wide_;
  std::vector<Point> points_;
  std::vector<std::uint32_t> heads_;
};

}  // namespace upsetmc::kernels::dram
