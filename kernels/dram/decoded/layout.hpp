#pragma once

#include <cstdint>
#include <vector>

#include "kernels/dram/decoded/design.hpp"

namespace upsetmc::kernels::dram::decoded {

/// Where the cells that one chip has in a block go. They are numbered as the bits of the on-die
/// word.
struct Layout {
  explicit Layout(const Design& design);

  /// In the rank's code. The mask is 0 for a check bit of the die, which never leaves the chip.
  struct Place {
    std::uint32_t word = 0;
    std::uint32_t symbol = 0;  ///< Among the chip's own.
    std::uint32_t mask = 0;
  };

  std::uint32_t cells() const { return static_cast<std::uint32_t>(places.size()); }

  std::uint32_t words;
  std::uint32_t line_words;
  std::uint32_t chip_symbols;  ///< In each word.
  std::vector<Place> places;
  std::vector<std::uint32_t> cell_at;  ///< By beat, and then by pin.
  code::Columns die_columns;           ///< Empty without a die code that has a small matrix.
};

}  // namespace upsetmc::kernels::dram::decoded
