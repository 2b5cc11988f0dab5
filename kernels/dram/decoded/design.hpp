#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/code/code.hpp"
#include "kernels/dram/fleet.hpp"

/// DRAM whose reads go through real decoders. A *line* is one burst of all the chips of a DRAM
/// rank. A *block* is the lines that share a word of the on-die code, or one line if there is none.
namespace upsetmc::kernels::dram::decoded {

inline constexpr std::uint32_t most_pins = 64;
inline constexpr std::uint32_t longest_burst = 64;
inline constexpr std::uint32_t most_die_data_bits = 4096;
/// A fault's bits are never less likely to be wrong than weak cells make them.
inline constexpr double least_flip_probability = 0.01;
inline constexpr double most_weak_cells = 0.01;

/// What the faults of one mode do to the blocks that they cover.
struct Extent {
  struct Pins {
    std::uint32_t count = 0;  ///< They are adjacent, and start at a multiple of their number.
    double share = 0;
  };
  std::vector<Pins> pins;
  double flip_probability = 1;
};

struct OnDie {
  code::Code code;
  /// Whether a line's data bits enter the word pin after pin, or else beat after beat.
  bool by_pins = false;
  double scrub_hours = never;
};

struct Retirement {
  std::uint64_t page_blocks = 0;  ///< A power of two, or a whole row.
  std::uint64_t most_pages = 0;
  double delay_hours = 0;
};

/// Identical, independent modules, which fail as a whole at the first bad read of any.
struct Design {
  std::uint64_t modules = 1;
  Geometry geometry;
  std::uint32_t burst_length = 1;
  /// A word takes consecutive beats from every pin. With `chip_symbols`, the corrections of a whole
  /// line must lie in one chip.
  code::Code code;
  std::uint32_t symbol_pins = 1;
  std::optional<OnDie> on_die;
  double scrub_hours = never;
  std::array<double, kind_count> chip_rates{};  ///< Per chip per hour, by kind.
  std::array<Extent, mode_count> extents;
  double weak_cells = 0;  ///< The probability that a cell without a fault is wrong at a read.
  std::optional<Retirement> retirement;

  std::uint32_t pins() const { return static_cast<std::uint32_t>(geometry.device_width); }
  std::uint32_t chips() const { return static_cast<std::uint32_t>(geometry.chips); }
  std::uint32_t word_beats() const { return code.word_bits() / (chips() * pins()); }
  std::uint32_t block_beats() const {
    return on_die ? on_die->code.data_bits / pins() : burst_length;
  }
  std::uint64_t row_blocks() const { return geometry.columns / block_beats(); }
  std::uint64_t module_blocks() const {
    return geometry.ranks * geometry.banks * geometry.rows * row_blocks();
  }
};

}  // namespace upsetmc::kernels::dram::decoded
