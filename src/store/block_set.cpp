#include "store/block_set.hpp"

#include <algorithm>

namespace upsetmc::store {

bool BlockSet::add(BlockRange range) {
  if (range.begin >= range.end) return range.begin == range.end;
  auto next = std::ranges::upper_bound(ranges_, range.begin, {}, &BlockRange::end);
  if (next != ranges_.end() && next->begin < range.end) return false;
  if (next != ranges_.end() && next->begin == range.end) {
    range.end = next->end;
    next = ranges_.erase(next);
  }
  if (next != ranges_.begin() && std::prev(next)->end == range.begin) {
    std::prev(next)->end = range.end;
  } else {
    ranges_.insert(next, range);
  }
  return true;
}

std::vector<BlockRange> BlockSet::missing(BlockRange wanted) const {
  std::vector<BlockRange> gaps;
  for (const BlockRange& held : ranges_) {
    const std::uint64_t end = std::min(held.begin, wanted.end);
    if (wanted.begin < end) gaps.push_back({wanted.begin, end});
    wanted.begin = std::max(wanted.begin, held.end);
  }
  if (wanted.begin < wanted.end) gaps.push_back(wanted);
  return gaps;
}

void BlockSet::remove_last_block() {
  if (--ranges_.back().end == ranges_.back().begin) ranges_.pop_back();
}

std::uint64_t BlockSet::size() const {
  std::uint64_t total = 0;
  for (const BlockRange& range : ranges_) total += range.size();
  return total;
}

}  // namespace upsetmc::store
