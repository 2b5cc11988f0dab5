#pragma once

#include <cstdint>

#include "store/block_set.hpp"

namespace upsetmc::run {

/// One of `count` equal parts of a run.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  /// This shard's part of a case's blocks. The parts rotate from case to case, so that cases with
  /// fewer blocks than there are shards are spread out too.
  store::BlockRange part_of(std::uint64_t blocks, std::uint64_t case_index) const {
    const __uint128_t part = (index + case_index) % count;
    return {static_cast<std::uint64_t>(blocks * part / count),
            static_cast<std::uint64_t>(blocks * (part + 1) / count)};
  }
};

}  // namespace upsetmc::run
