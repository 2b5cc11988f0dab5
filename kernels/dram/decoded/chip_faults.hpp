#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/code/decoder.hpp"
#include "kernels/dram/decoded/layout.hpp"

namespace upsetmc::kernels::dram::decoded {

/// The cells that a fault covers in each of its blocks.
struct Shape {
  std::uint32_t mode : 3 = 0;
  std::uint32_t first_pin : 7 = 0;
  std::uint32_t pins : 7 = 0;
  /// The cell of a bit fault, or the beat of a word or column fault.
  std::uint32_t index : 15 = 0;
};

/// Replaces the wrong cells of an on-die word by those that are wrong once it is decoded.
void decode_on_die(code::Decoder& decoder, std::vector<std::uint32_t>& cells);

/// What some faults of one chip do to a block that they all cover.
struct ChipFaults {
  /// `shapes` are packed. `most_weak` is the most weak cells that a block of a chip can have.
  ChipFaults(const Design& design, const Layout& layout, code::Decoder* die_decoder,
             std::span<const std::uint32_t> shapes, std::size_t most_weak);

  std::vector<double> flip_probability;  ///< By cell.
  std::vector<std::uint32_t> covered;
  /// Whether the on-die code corrects them, whatever they flip.
  bool hidden = false;
  /// By word: no more symbols than this leave the chip wrong, unless it has weak cells.
  std::vector<std::uint32_t> damage;
  /// By the number of weak cells: no word's damage grows by more than this.
  std::vector<std::uint32_t> added_damage;
  /// The bits that leave the chip as independent tosses of a fair coin.
  std::vector<Layout::Place> fair_bits;
};

}  // namespace upsetmc::kernels::dram::decoded
