#include "models/memory/exact/word_history.hpp"

#include <algorithm>
#include <array>

namespace upsetmc::memory {

WordHistory::WordHistory(const Timeline& timeline, const Memory& memory, const Region& region)
    : timeline_(timeline),
      word_(word_states(memory, region)),
      upset_rate_(memory.upset_rate_in(region)),
      read_rate_(region.read_rate),
      at_mean_rate_(word_, upset_rate_, read_rate_) {
  if (region.read_rate == 0) return;
  const std::vector<Segment>& segments = timeline.segments();
  const std::size_t count = segments.size();
  chains_.resize(std::min<std::size_t>(count, 4096));
  Transition whole(at_mean_rate_.states());
  tree_.assign(2 * count, whole);
  for (std::size_t i = 0; i < count; ++i) {
    tree_[count + i].extend([&](Chances& row) { chain_in(i).advance(row, segments[i].hours); });
  }
  for (std::size_t node = count - 1; node > 0; --node) {
    tree_[node] = tree_[2 * node];
    tree_[node].extend([&](Chances& row) { tree_[2 * node + 1].apply(row); });
  }
  whole.extend([&](Chances& row) { advance(row, 0, count); });
  profiles_.emplace(whole);
}

const WordChain& WordHistory::chain_in(std::size_t segment) const {
  std::optional<CachedChain>& slot = chains_[segment % chains_.size()];
  if (!slot || slot->segment != segment) {
    slot = {segment,
            WordChain(word_, upset_rate_ * timeline_.segments()[segment].factor, read_rate_)};
  }
  return slot->chain;
}

void WordHistory::advance(Chances& chances, std::size_t first, std::size_t end) const {
  std::array<std::size_t, 64> later;
  std::size_t waiting = 0;
  const std::size_t count = timeline_.segments().size();
  for (first += count, end += count; first < end; first /= 2, end /= 2) {
    if (first % 2 == 1) tree_[first++].apply(chances);
    if (end % 2 == 1) later[waiting++] = --end;
  }
  while (waiting > 0) tree_[later[--waiting]].apply(chances);
}

double WordHistory::hazard(Hours start, Hours length) const {
  const Timeline::Window window = timeline_.window(start, std::max<Hours>(length, 0));
  if (!profiles_) return at_mean_rate_.hazard(timeline_.exposure(window));
  if (window.within_one) return chain_in(window.first).hazard(window.head);
  Chances chances = at_mean_rate_.clean();
  chain_in(window.first).advance(chances, window.head);
  if (window.wraps == 0) {
    advance(chances, window.first + 1, window.last);
  } else {
    advance(chances, window.first + 1, timeline_.segments().size());
    profiles_->apply(chances, window.wraps - 1);
    advance(chances, 0, window.last);
  }
  chain_in(window.last).advance(chances, window.tail);
  return at_mean_rate_.hazard(chances);
}

}  // namespace upsetmc::memory
