#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "models/memory/design.hpp"

namespace upsetmc::memory {

/// The states of a word that has not failed, and how single flips move it between them. State 0 is
/// clean, and the state after the last is failure.
struct WordStates {
  struct Move {
    std::uint32_t from;
    std::uint32_t to;
    double bits;  ///< How many bits make this move when they flip.
  };

  std::uint32_t failed = 1;
  std::uint32_t least_flips = 1;  ///< That make a word fail.
  /// A word may consist of several independent parts with these states, each of so many bits.
  double parts = 1;
  double bits = 0;
  std::vector<Move> moves;
};

/// For a region of the memory that can fail. Null if it takes too many states to follow a word.
std::shared_ptr<const WordStates> word_states(const Memory& memory, const Region& region);

}  // namespace upsetmc::memory
