#pragma once

#include <functional>
#include <span>
#include <vector>

#include "models/system/exact/chain/markov_chain.hpp"

namespace upsetmc::system {

/// A part of a system that is independent of all others: a component, or a module's chain. It
/// either has failed the whole system, as an undetected failure does, or shows one of its patterns.
struct Source {
  /// Gives the probability of having been fatal, then that of each pattern, then the rate of each
  /// change.
  using Reading = std::function<void(double hours, std::span<double> out)>;

  std::size_t readouts() const { return patterns.size() + 1 + changes.size(); }

  std::vector<Pattern> patterns;
  std::vector<Change> changes;  ///< Only for availability.
  Reading at;
  /// Works out the reading of the long run, in which `hours` only says where the tests stand.
  /// Throws Unsolved.
  std::function<Reading()> long_run;
  std::vector<TestTimes> tests;
  /// Little happens before the one time, and nothing after the other.
  double first_hours = 0;
  double last_hours = 0;
  std::size_t states = 0;  ///< Of its chain.
  double work = 0;         ///< What it took to solve, in about nanoseconds.
};

/// Good up to the time `until`. Both throw Unsolved.
Source module_source(const Design& design, const Module& module, std::uint64_t most_states,
                     double until);
Source component_source(const Design& design, Node component, Question question);

}  // namespace upsetmc::system
