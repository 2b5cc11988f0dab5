#include "kernels/dram/decoded/layout.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/code/linear_span.hpp"

namespace upsetmc::kernels::dram::decoded {
namespace {

/// The check bits are the last bits that can serve, and the rest hold the data in order.
std::vector<std::uint32_t> data_cells(std::uint32_t data_bits, const code::Columns& columns) {
  std::vector<std::uint32_t> cells(std::max<std::size_t>(data_bits, columns.size()));
  std::iota(cells.begin(), cells.end(), 0);
  code::LinearSpan checks;
  for (auto cell = static_cast<std::ptrdiff_t>(cells.size()); cells.size() > data_bits;) {
    if (checks.add(columns[--cell])) cells.erase(cells.begin() + cell);
  }
  return cells;
}

}  // namespace

Layout::Layout(const Design& design)
    : words(design.block_beats() / design.word_beats()),
      line_words(design.burst_length / design.word_beats()),
      chip_symbols(design.code.symbols() / design.chips()) {
  const std::uint32_t pins = design.pins(), burst = design.burst_length;
  const std::uint32_t data_bits = design.block_beats() * pins;
  if (design.on_die) die_columns = parity_check(design.on_die->code);
  places.resize(design.on_die ? design.on_die->code.word_bits() : data_bits);
  const std::vector<std::uint32_t> data = data_cells(data_bits, die_columns);
  const bool by_pins = design.on_die && design.on_die->by_pins;
  const std::uint32_t symbol_pins = design.symbol_pins;
  const std::uint32_t symbol_beats = design.code.symbol_bits / symbol_pins;
  for (std::uint32_t beat = 0; beat < design.block_beats(); ++beat) {
    const std::uint32_t word_beat = beat % design.word_beats();
    for (std::uint32_t pin = 0; pin < pins; ++pin) {
      cell_at.push_back(
          data[by_pins ? (beat / burst * pins + pin) * burst + beat % burst : beat * pins + pin]);
      const std::uint32_t bit = word_beat % symbol_beats * symbol_pins + pin % symbol_pins;
      places[cell_at.back()] = {beat / design.word_beats(),
                                word_beat / symbol_beats * (pins / symbol_pins) + pin / symbol_pins,
                                1U << (design.code.symbol_bits - 1 - bit)};
    }
  }
}

}  // namespace upsetmc::kernels::dram::decoded
