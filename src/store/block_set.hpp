#pragma once

#include <cstdint>
#include <vector>

namespace upsetmc::store {

/// Blocks from `begin` up to, but not including, `end`.
struct BlockRange {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  std::uint64_t size() const { return end - begin; }
  bool operator==(const BlockRange&) const = default;
};

/// A set of blocks, as ascending ranges that do not touch.
class BlockSet {
 public:
  /// False, with nothing added, if the set already holds one of the blocks.
  [[nodiscard]] bool add(BlockRange range);
  /// The parts of `wanted` that the set lacks.
  std::vector<BlockRange> missing(BlockRange wanted) const;
  void remove_last_block();

  const std::vector<BlockRange>& ranges() const { return ranges_; }
  std::uint64_t size() const;
  /// One past the highest block.
  std::uint64_t end() const { return ranges_.empty() ? 0 : ranges_.back().end; }
  bool operator==(const BlockSet&) const = default;

 private:
  std::vector<BlockRange> ranges_;
};

}  // namespace upsetmc::store
