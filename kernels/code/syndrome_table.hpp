#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/code/code.hpp"
#include "kernels/code/error.hpp"

namespace upsetmc::kernels::code {

/// Decodes a binary code by looking its syndrome up among those of all correctable patterns.
class SyndromeTable {
 public:
  SyndromeTable(Columns columns, std::uint32_t corrects);

  Search locate(std::span<const Error> errors, std::vector<Error>& correction) const;

 private:
  /// A pattern is kept as its last bit, since the rest of it is in the table too.
  struct Entry {
    std::uint64_t syndrome = 0;
    std::uint32_t last_bit = 0;
  };

  void add_patterns(std::uint64_t syndrome, std::uint32_t first_bit, std::uint32_t more);
  /// The slot that holds `syndrome`, or the empty one that would.
  std::size_t slot_of(std::uint64_t syndrome) const;

  Columns columns_;
  std::vector<Entry> slots_;
};

}  // namespace upsetmc::kernels::code
