#include "kernels/code/syndrome_table.hpp"

#include <bit>
#include <utility>

namespace upsetmc::kernels::code {

SyndromeTable::SyndromeTable(Columns columns, std::uint32_t corrects)
    : columns_(std::move(columns)) {
  std::size_t patterns = 1;
  for (std::size_t weight = 1, of_weight = 1; weight <= corrects; ++weight) {
    of_weight = of_weight * (columns_.size() + 1 - weight) / weight;
    patterns += of_weight;
  }
  slots_.resize(std::bit_ceil(2 * patterns));
  if (corrects > 0) add_patterns(0, 0, corrects);
}

void SyndromeTable::add_patterns(std::uint64_t syndrome, std::uint32_t first_bit,
                                 std::uint32_t more) {
  for (std::uint32_t bit = first_bit; bit < columns_.size(); ++bit) {
    const std::uint64_t sum = syndrome ^ columns_[bit];
    slots_[slot_of(sum)] = {sum, bit};
    if (more > 1) add_patterns(sum, bit + 1, more - 1);
  }
}

std::size_t SyndromeTable::slot_of(std::uint64_t syndrome) const {
  std::size_t slot = (syndrome * 0x9E3779B97F4A7C15U >> 32U) * slots_.size() >> 32U;
  while (slots_[slot].syndrome != 0 && slots_[slot].syndrome != syndrome) {
    slot = (slot + 1) & (slots_.size() - 1);
  }
  return slot;
}

Search SyndromeTable::locate(std::span<const Error> errors, std::vector<Error>& correction) const {
  std::uint64_t syndrome = 0;
  for (const Error& error : errors) syndrome ^= columns_[error.position];
  if (syndrome == 0) return Search::clean;
  while (syndrome != 0) {
    const Entry& entry = slots_[slot_of(syndrome)];
    if (entry.syndrome == 0) return Search::failed;
    correction.push_back({entry.last_bit, 1});
    syndrome ^= columns_[entry.last_bit];
  }
  return Search::found;
}

}  // namespace upsetmc::kernels::code
