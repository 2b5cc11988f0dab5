#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/core/tally.hpp"

namespace upsetmc::kernels::dram {

enum class Mode { bit, word, column, row, bank, multi_bank, multi_rank };
inline constexpr std::size_t mode_count = 7;

/// A kind of fault is its mode if it is transient, and its mode plus mode_count if permanent.
inline constexpr std::size_t kind_count = 2 * mode_count;
constexpr Mode mode_of(std::size_t kind) { return static_cast<Mode>(kind % mode_count); }
constexpr bool is_permanent(std::size_t kind) { return kind >= mode_count; }

inline constexpr std::uint64_t symbol_bits = 8;

/// The sizes whose coordinates fit side by side in one 64-bit address.
inline constexpr std::uint64_t most_ranks = 1U << 8U;
inline constexpr std::uint64_t most_banks = 1U << 10U;
inline constexpr std::uint64_t most_rows = 1U << 24U;
inline constexpr std::uint64_t most_columns = 1U << 16U;
inline constexpr std::uint64_t most_chips = 1U << 10U;
inline constexpr std::uint64_t most_device_width = 32;
/// One 64-bit draw picks a bit of the module.
inline constexpr std::uint64_t most_module_bits = std::uint64_t{1} << 56U;

struct Geometry {
  std::uint64_t ranks = 1;
  std::uint64_t chips = 1;         ///< In each rank.
  std::uint64_t device_width = 1;  ///< A power of two.
  std::uint64_t banks = 1;
  std::uint64_t rows = 1;
  std::uint64_t columns = 1;
};

struct Code {
  /// Whether it counts wrong chips in a codeword of 8-bit symbols, or wrong bits in a word.
  bool symbols = false;
  unsigned corrects = 0;  ///< At most 2, and at most 1 if it counts bits.
  unsigned detects = 0;   ///< `corrects` or one more.
};

/// Identical, independent modules, which fail as a whole when the first of them does.
struct Fleet {
  std::uint64_t modules = 1;
  Geometry geometry;
  Code code;
  double scrub_hours = never;
  std::array<double, kind_count> chip_rates{};  ///< Per chip per hour, by kind.
};

}  // namespace upsetmc::kernels::dram
