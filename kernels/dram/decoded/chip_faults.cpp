#include "kernels/dram/decoded/chip_faults.hpp"

#include <algorithm>
#include <bit>

#include "kernels/code/linear_span.hpp"

namespace upsetmc::kernels::dram::decoded {
namespace {

void cover(const Design& design, const Layout& layout, Shape shape, std::vector<double>& chances) {
  const auto raise = [&](std::uint32_t cell) {
    chances[cell] = std::max(chances[cell], design.extents[shape.mode].flip_probability);
  };
  const auto mode = static_cast<Mode>(shape.mode);
  if (mode == Mode::bit) return raise(shape.index);
  const bool one_beat = mode <= Mode::column;
  if (!one_beat && shape.pins == design.pins()) {
    for (std::uint32_t cell = 0; cell < layout.cells(); ++cell) raise(cell);
    return;
  }
  const std::uint32_t end = one_beat ? shape.index + 1 : design.block_beats();
  for (std::uint32_t beat = shape.index; beat < end; ++beat) {
    for (std::uint32_t pin = 0; pin < shape.pins; ++pin) {
      raise(layout.cell_at[beat * design.pins() + shape.first_pin + pin]);
    }
  }
}

/// By word, the symbols of the rank's code that these cells fall in.
std::vector<std::uint32_t> symbols_hit(const Layout& layout, std::span<const std::uint32_t> cells) {
  std::vector<std::uint32_t> counts(layout.words);
  std::vector<bool> hit(std::size_t{layout.words} * layout.chip_symbols);
  for (const std::uint32_t cell : cells) {
    const Layout::Place& place = layout.places[cell];
    const std::size_t symbol = std::size_t{place.word} * layout.chip_symbols + place.symbol;
    if (place.mask == 0 || hit[symbol]) continue;
    hit[symbol] = true;
    ++counts[place.word];
  }
  return counts;
}

/// The cells that can be wrong after the die has decoded some errors in `covered`.
std::vector<std::uint32_t> cells_in_reach(const code::Code& die, const Layout& layout,
                                          std::span<const std::uint32_t> covered) {
  const bool corrects_one_bit = die.corrects * die.symbol_bits == 1;
  code::LinearSpan syndromes;
  for (const std::uint32_t cell : covered) {
    if (corrects_one_bit) syndromes.add(layout.die_columns[cell]);
  }
  std::vector<std::uint32_t> cells;
  for (std::uint32_t cell = 0; cell < layout.cells(); ++cell) {
    if (!corrects_one_bit || syndromes.contains(layout.die_columns[cell])) cells.push_back(cell);
  }
  return cells;
}

std::uint32_t die_symbols_hit(const code::Code& die, std::span<const std::uint32_t> ascending) {
  std::uint32_t count = 0;
  for (std::size_t i = 0; i < ascending.size(); ++i) {
    if (i == 0 || ascending[i] / die.symbol_bits != ascending[i - 1] / die.symbol_bits) ++count;
  }
  return count;
}

}  // namespace

void decode_on_die(code::Decoder& decoder, std::vector<std::uint32_t>& cells) {
  if (cells.size() <= decoder.code().corrects) return cells.clear();
  decoder.decode_bits(cells);
  const std::uint32_t width = decoder.code().symbol_bits;
  for (const code::Error& change : decoder.correction()) {
    for (std::uint32_t rest = change.value; rest != 0; rest &= rest - 1) {
      const std::uint32_t cell = (change.position + 1) * width - 1 - std::countr_zero(rest);
      if (std::erase(cells, cell) == 0) cells.push_back(cell);
    }
  }
}

ChipFaults::ChipFaults(const Design& design, const Layout& layout, code::Decoder* die_decoder,
                       std::span<const std::uint32_t> shapes, std::size_t most_weak)
    : flip_probability(layout.cells()) {
  for (const std::uint32_t shape : shapes) {
    cover(design, layout, std::bit_cast<Shape>(shape), flip_probability);
  }
  for (std::uint32_t cell = 0; cell < layout.cells(); ++cell) {
    if (flip_probability[cell] > 0) covered.push_back(cell);
  }
  const std::vector<std::uint32_t> in_array = damage = symbols_hit(layout, covered);
  std::uint32_t die_symbols = 0, die_corrects = 0, die_changes = 0;
  if (die_decoder != nullptr) {
    const code::Code& die = die_decoder->code();
    die_symbols = die_symbols_hit(die, covered);
    die_corrects = die.corrects;
    die_changes = die.corrects * die.symbol_bits;
    hidden = die_symbols <= die_corrects;
    std::vector<std::uint32_t> leaving;
    if (std::ranges::all_of(covered, [&](auto cell) { return flip_probability[cell] == 1; })) {
      decode_on_die(*die_decoder, leaving = covered);
    } else if (!hidden) {
      leaving = cells_in_reach(die, layout, covered);
    }
    damage = symbols_hit(layout, leaving);
    for (std::uint32_t word = 0; word < layout.words; ++word) {
      damage[word] = std::min(damage[word], in_array[word] + die_changes);
    }
  }

  added_damage.resize(most_weak + 1);
  for (std::uint32_t weak = 1; weak <= most_weak; ++weak) {
    for (std::uint32_t word = 0; word < layout.words && die_symbols + weak > die_corrects; ++word) {
      const std::uint32_t most = std::min(layout.chip_symbols, in_array[word] + weak + die_changes);
      added_damage[weak] = std::max(added_damage[weak], most - damage[word]);
    }
  }

  // A linear decoder turns a uniformly random word into uniformly random data, but not a part of
  // one.
  const auto is_fair = [](double chance) { return chance == 0.5; };
  if (die_decoder != nullptr && !std::ranges::all_of(flip_probability, is_fair)) return;
  for (const std::uint32_t cell : covered) {
    if (is_fair(flip_probability[cell]) && layout.places[cell].mask != 0) {
      fair_bits.push_back(layout.places[cell]);
    }
  }
}

}  // namespace upsetmc::kernels::dram::decoded
