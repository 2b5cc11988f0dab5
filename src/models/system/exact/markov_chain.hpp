#pragma once

#include <cstdint>
#include <vector>

#include "models/system/exact/modules.hpp"

namespace upsetmc::system {

/// Which of a module's outputs have failed.
using Pattern = std::vector<bool>;

/// A module as a continuous-time Markov chain. State 0 has label 0: the system has failed. Any
/// other label l stands for patterns[l - 1]. A state that cannot change its label has no way out.
struct Chain {
  struct Transition {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    double rate = 0;
  };

  std::vector<double> initial;
  std::vector<std::uint32_t> labels;
  std::vector<Transition> transitions;  ///< In the order of `from`.
  std::vector<Pattern> patterns;
  /// The slowest repair rate, if repair brings every working state back to the first; else 0.
  double renewal_rate = 0;
  double work = 0;  ///< What it took to build, in nodes visited.
};

/// Throws Unsolved past `most_states`, or past the memory and work that go with that many.
Chain build_chain(const Module& module, std::uint64_t most_states);

}  // namespace upsetmc::system
