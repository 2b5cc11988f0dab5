#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace upsetmc::kernels::circuit {

/// Rows of bits, each packed into whole words: the values of some nets, cycle by cycle.
class BitMatrix {
 public:
  explicit BitMatrix(std::size_t columns = 0, std::size_t rows = 0)
      : columns_(columns), rows_(rows), words_(rows * row_words()) {}

  std::size_t columns() const { return columns_; }
  std::size_t rows() const { return rows_; }
  std::size_t row_words() const { return (columns_ + 63) / 64; }
  std::uint64_t word(std::size_t row, std::size_t index) const {
    return words_[row * row_words() + index];
  }
  bool get(std::size_t row, std::size_t column) const {
    return ((word(row, column / 64) >> (column % 64)) & 1U) != 0;
  }
  /// Sets a bit that is still 0.
  void put(std::size_t row, std::size_t column, bool value) {
    words_[row * row_words() + column / 64] |= std::uint64_t{value} << (column % 64);
  }
  /// Adds a row of zeros and returns its index.
  std::size_t add_row() {
    words_.resize(words_.size() + row_words());
    return rows_++;
  }

 private:
  std::size_t columns_;
  std::size_t rows_;
  std::vector<std::uint64_t> words_;
};

}  // namespace upsetmc::kernels::circuit
