#pragma once

#include <optional>
#include <vector>

#include "models/memory/exact/timeline.hpp"
#include "models/memory/exact/word_chain.hpp"

namespace upsetmc::memory {

/// What any stretch of a rate profile does to a word that is clean at its start and meets no scrub
/// pass. A word that is never read feels only the exposure. For one that is read, the segments'
/// transitions are multiplied in a binary tree, so a stretch costs the logarithm of their number.
class WordHistory {
 public:
  WordHistory(const Timeline& timeline, const Memory& memory, const Region& region);

  /// -log of the chance that the word survives.
  double hazard(Hours start, Hours length) const;

 private:
  struct CachedChain {
    std::size_t segment;
    WordChain chain;
  };

  /// Valid until the next call.
  const WordChain& chain_in(std::size_t segment) const;
  /// Through the segments from `first` to before `end`.
  void advance(Chances& chances, std::size_t first, std::size_t end) const;

  const Timeline& timeline_;
  std::shared_ptr<const WordStates> word_;
  double upset_rate_;
  double read_rate_;
  WordChain at_mean_rate_;
  mutable std::vector<std::optional<CachedChain>> chains_;
  /// With n segments, node n + i is segment i, and node i is node 2i followed by node 2i + 1.
  std::vector<Transition> tree_;
  std::optional<Repeated> profiles_;
};

}  // namespace upsetmc::memory
