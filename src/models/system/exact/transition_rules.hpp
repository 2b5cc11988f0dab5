#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "models/system/exact/modules.hpp"

namespace upsetmc::system {

/// What events do to a module, for its Markov chain. It shares no code with the simulator and
/// works another way, by evaluating every gate afresh, so that each checks the other.
class TransitionRules {
 public:
  /// One character for each node, then one for each spare gate: its child in use.
  using State = std::u32string;

  explicit TransitionRules(const Module& module);

  State pristine() const;
  static bool failed(const State& state, Node node) { return (state[node] & failed_bit) != 0; }
  static bool active(const State& state, Node node) { return (state[node] & active_bit) != 0; }
  /// Whether it must fail as soon as the restrictions allow.
  static bool waits(const State& state, Node node) { return (state[node] & waiting_bit) != 0; }
  /// Whether nothing that it does can matter any more.
  static bool ignored(const State& state, Node node) { return state[node] == ignored_mark; }

  /// Fails the nodes at one instant, without their dependents. False if a restriction forbids it,
  /// and the state is then spoilt.
  bool fail(State& state, std::span<const Node> nodes) const;
  /// The same for one node, which changes nothing else but is left waiting if it is forbidden.
  void fail_or_wait(State& state, Node node) const;
  /// Fails the first node that waits and is no longer forbidden. False if there is none.
  bool fail_one_that_waits(State& state) const;
  void repair(State& state, Node component) const;
  /// Marks what can no longer matter, so that states which differ only there become one.
  void forget(State& state) const;

 private:
  static constexpr char32_t failed_bit = 1;
  static constexpr char32_t safe_bit = 2;
  static constexpr char32_t active_bit = 4;
  static constexpr char32_t ignored_mark = 8;
  static constexpr char32_t waiting_bit = 16;
  static constexpr char32_t no_child = ~char32_t{0};

  bool evaluate(State& state) const;
  void evaluate_spare(State& state, Node node) const;
  bool for_good(const State& state, Node node) const;

  const Module& module_;
  const Tree& tree_;
  std::vector<std::vector<Node>> parents_;
  std::vector<std::vector<Node>> claimants_;  ///< The spare gates among the parents.
  std::vector<std::vector<Node>> causes_;     ///< The triggers and common causes that fail a node.
  std::vector<std::size_t> slots_;            ///< Where a spare gate's child in use is kept.
  std::vector<bool> repairable_;              ///< Itself, or something below it.
  std::size_t length_;
};

}  // namespace upsetmc::system
