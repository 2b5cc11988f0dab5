#pragma once

#include <cstdint>
#include <optional>

#include "kernels/core/tally.hpp"
#include "store/block_set.hpp"

namespace upsetmc::store {

/// The work done on one case: which blocks, and what came of them.
struct CaseState {
  BlockSet done;
  kernels::Tally tally;
  /// The share of `tally` that came from a last block of less than full size. A longer run must
  /// take it out and do that block again whole.
  std::optional<kernels::Tally> short_block;

  /// False, with nothing usable left, if both hold the same block.
  [[nodiscard]] bool add(const CaseState& other);
  void remove_short_block();
  bool operator==(const CaseState&) const = default;
};

}  // namespace upsetmc::store
