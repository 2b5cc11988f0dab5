#pragma once

#include <cstdint>
#include <vector>

#include "models/system/exact/modules.hpp"
#include "models/system/exact/test_calendar.hpp"

namespace upsetmc::system {

/// From one pattern to another, with more failures, by their numbers.
using Change = std::pair<std::uint32_t, std::uint32_t>;

/// A module as a continuous-time Markov chain. State 0 has label 0: the system has failed. Any
/// other label l stands for patterns[l - 1]. A state that cannot change its label has no way out.
struct Chain {
  struct Transition {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    double rate = 0;
  };

  /// An inspection at fixed times, which moves each state to its target at once.
  struct Test {
    TestTimes times;
    std::vector<std::uint32_t> targets;
  };
  /// The rate at which a state makes one of the `changes`.
  struct Flow {
    std::uint32_t state = 0;
    std::uint32_t change = 0;
    double rate = 0;
  };

  /// What is read off a distribution: each label's probability, then each change's rate.
  std::size_t readouts() const { return patterns.size() + 1 + changes.size(); }

  std::vector<double> initial;
  std::vector<std::uint32_t> labels;
  std::vector<Transition> transitions;  ///< In the order of `from`.
  std::vector<Pattern> patterns;
  std::vector<Test> tests;
  std::vector<Change> changes;  ///< Only for availability.
  std::vector<Flow> flows;
  /// The slowest repair rate, if repair brings every working state back to the first; else 0.
  double renewal_rate = 0;
  double work = 0;  ///< What it took to build, in nodes visited.
};

/// Throws Unsolved past `most_states`, or past the memory and work that go with that many.
Chain build_chain(const Module& module, std::uint64_t most_states);

}  // namespace upsetmc::system
