#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/core/random.hpp"
#include "kernels/dram/fault_set.hpp"
#include "kernels/dram/fleet.hpp"

namespace upsetmc::kernels::dram {

/// The wrong bits or chips that one fault puts in each codeword that it covers.
inline std::uint64_t wrong_per_codeword(const Fleet& fleet, std::size_t kind) {
  return fleet.code.symbols || mode_of(kind) == Mode::bit ? 1 : fleet.geometry.device_width;
}

/// The coordinates that all the codewords of a fault have in common.
std::uint64_t fixed_coordinates(Mode mode);

/// The Poisson stream of one module's faults of some of the kinds.
class FaultSource {
 public:
  /// Takes the kinds that are beyond the code's detection by themselves, or all the others.
  FaultSource(const Fleet& fleet, bool beyond_detection);

  /// Per module per hour.
  double rate() const { return rate_; }
  /// The fewest of these faults that can fail a module.
  unsigned fewest_to_fail() const { return fewest_to_fail_; }

  std::size_t draw_kind(Draws& draws) const {
    const std::uint64_t bits = draws.bits() >> 1U;
    std::size_t kind = 0;
    for (const std::uint64_t bound : kind_bounds_) kind += bits >= bound ? 1 : 0;
    return kind;
  }

  /// Picks a bit of the module uniformly, and widens it by the mode. The coordinates are the
  /// mixed-radix digits of one multiply-and-reject draw below the number of bits.
  Fault draw(Draws& draws) const {
    const std::size_t kind = draw_kind(draws);
    for (;;) {
      std::uint64_t rest = draws.bits();
      const auto digit = [&rest](std::uint64_t radix) {
        const auto product = static_cast<__uint128_t>(rest) * radix;
        rest = static_cast<std::uint64_t>(product);
        return static_cast<std::uint64_t>(product >> 64U);
      };
      const std::uint64_t chip = digit(geometry_.chips);
      const std::uint64_t pin = digit(geometry_.device_width);
      std::uint64_t address = pin >> lane_shift_;
      address |= digit(geometry_.columns) >> column_shift_ << field::column_shift;
      address |= digit(geometry_.rows) << field::row_shift;
      address |= digit(geometry_.banks) << field::bank_shift;
      address |= digit(geometry_.ranks) << field::rank_shift;
      if (rest < rejected_below_) continue;
      return {{address & fixed_[kind], fixed_[kind]},
              (1U << pin) | other_pins_[kind],
              static_cast<std::uint16_t>(chip),
              static_cast<std::uint16_t>(kind)};
    }
  }

 private:
  Geometry geometry_;
  double rate_ = 0;
  unsigned fewest_to_fail_;
  unsigned column_shift_ = 0;  ///< Adjacent columns of a narrow chip share a symbol.
  unsigned lane_shift_;        ///< From a pin to its lane.
  std::uint64_t rejected_below_;
  std::array<std::uint64_t, kind_count - 1> kind_bounds_{};  ///< Cumulative shares of 2^63.
  std::array<std::uint64_t, kind_count> fixed_{};
  std::array<std::uint32_t, kind_count> other_pins_{};
};

}  // namespace upsetmc::kernels::dram
