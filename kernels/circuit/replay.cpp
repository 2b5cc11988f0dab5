#include "kernels/circuit/replay.hpp"

#include <utility>

#include "kernels/circuit/evaluate.hpp"

namespace upsetmc::kernels::circuit {
namespace {

using BitSquare = std::array<std::uint64_t, 64>;

/// Swaps the off-diagonal blocks of every square of side 2 * half, and so on down to single bits.
template <std::size_t half>
void swap_blocks(BitSquare& square) {
  constexpr std::uint64_t low_halves = ~std::uint64_t{0} / ((std::uint64_t{1} << half) + 1);
  for (std::size_t block = 0; block < 64; block += 2 * half) {
    for (std::size_t row = block; row < block + half; ++row) {
      const std::uint64_t swapped = ((square[row] >> half) ^ square[row + half]) & low_halves;
      square[row] ^= swapped << half;
      square[row + half] ^= swapped;
    }
  }
  if constexpr (half > 1) swap_blocks<half / 2>(square);
}

}  // namespace

Replay::Replay(BitMatrix record, Rows rows, const StartCycles& start_cycles,
               std::size_t most_table_bytes)
    : record_(std::move(record)),
      rows_(rows),
      start_cycles_(start_cycles),
      columns_(record_.columns()),
      table_stride_((start_cycles.count() - 1) / 64 + pass_words + 1) {
  const std::size_t step_words = columns_ * table_stride_;
  if (step_words == 0 || step_words > most_table_bytes / sizeof(std::uint64_t) / rows.steps) return;
  table_.resize(step_words * rows.steps);
  for (std::uint64_t step = 0; step < rows.steps; ++step) {
    for (std::size_t word = 0; word < table_stride_; ++word) {
      transpose(step, 64 * word, table_.data() + step * step_words + word, table_stride_);
    }
  }
  record_ = BitMatrix();
}

void Replay::load(std::uint64_t step, std::uint64_t first_trial, Signal* out) const {
  if (columns_ == 0) return;
  if (!table_.empty()) {
    load_signals(table_.data() + step * columns_ * table_stride_, table_stride_,
                 first_trial % start_cycles_.count(), columns_, out);
    return;
  }
  auto* words = reinterpret_cast<std::uint64_t*>(out);
  for (std::size_t word = 0; word < pass_words; ++word) {
    transpose(step, first_trial + 64 * word, words + word, pass_words);
  }
}

void Replay::transpose(std::uint64_t step, std::uint64_t first_trial, std::uint64_t* out,
                       std::size_t stride) const {
  const std::uint64_t first_checkpoint = start_cycles_.of_trial(first_trial);
  for (std::size_t column = 0; column < columns_; column += 64) {
    BitSquare square;
    std::uint64_t start_cycle = first_checkpoint;
    for (std::uint64_t& word : square) {
      word = record_.word(rows_.first + start_cycle * rows_.pitch + step, column / 64);
      start_cycle = start_cycles_.after(start_cycle);
    }
    swap_blocks<32>(square);
    const std::size_t count = std::min<std::size_t>(64, columns_ - column);
    for (std::size_t i = 0; i < count; ++i) out[(column + i) * stride] = square[i];
  }
}

}  // namespace upsetmc::kernels::circuit
