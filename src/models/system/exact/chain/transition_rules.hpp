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
  /// One character for each node. Then come slots: a spare gate's child in use, the children that a
  /// priority gate has counted, whether a dependency is in force, and an inspection's stage.
  using State = std::u32string;

  explicit TransitionRules(const Module& module);

  State pristine() const;
  static bool failed(const State& state, Node node) { return (state[node] & failed_bit) != 0; }
  /// Failed in itself, and not just through a dependency that may end.
  static bool broken(const State& state, Node node) {
    return (state[node] & (failed_bit | only_held_bit)) == failed_bit;
  }
  static bool active(const State& state, Node node) { return (state[node] & active_bit) != 0; }
  static bool immune(const State& state, Node node) { return (state[node] & immune_bit) != 0; }
  static std::uint32_t phase(const State& state, Node node) { return state[node] / one_phase; }
  /// Whether nothing that it does can matter any more.
  static bool ignored(const State& state, Node node) { return state[node] == ignored_mark; }
  bool under_repair(const State& state, Node component) const;

  static void make_immune(State& state, Node component) { state[component] |= immune_bit; }
  static void wear(State& state, Node component) { state[component] += one_phase; }
  /// Fails the nodes at one instant, without their dependents. False if a restriction forbids it,
  /// and the state is then spoilt.
  bool fail(State& state, std::span<const Node> nodes) const;
  /// The same for one node, which changes nothing else but is left waiting if it is forbidden.
  void fail_or_wait(State& state, Node node) const;
  /// Fails the first node that waits and is no longer forbidden. False if there is none.
  bool fail_one_that_waits(State& state) const;
  void put_in_force(State& state, std::size_t dependency) const;
  void fail_dependent(State& state, Node node) const;

  /// Makes the components as new, at one instant.
  void repair(State& state, std::span<const Node> components) const;
  void inspect(State& state, std::size_t inspection) const;
  /// One stage of an inspection at Erlang times, which takes place after the last.
  void pass_stage(State& state, std::size_t inspection) const;

  /// Marks what can no longer matter, so that states which differ only there become one.
  void forget(State& state) const;

 private:
  static constexpr char32_t failed_bit = 1;
  static constexpr char32_t safe_bit = 2;  ///< Its children can no longer fail the gate.
  static constexpr char32_t active_bit = 4;
  static constexpr char32_t ignored_mark = 8;
  static constexpr char32_t waiting_bit = 16;  ///< It must fail once the restrictions allow.
  static constexpr char32_t only_held_bit = 32;
  static constexpr char32_t repairing_bit = 64;  ///< An inspection has started its repair.
  static constexpr char32_t immune_bit = 128;
  static constexpr char32_t one_phase = 256;
  static constexpr char32_t no_child = ~char32_t{0};

  static void set_failed(State& state, Node node, bool now_failed) {
    state[node] = (state[node] & ~failed_bit) | (now_failed ? failed_bit : 0);
  }
  bool is_spare(Node node) const {
    return tree_.is_gate(node) && tree_.gate(node).kind == GateKind::spare;
  }
  bool for_good(const State& state, Node node) const;
  bool held(const State& state, Node component) const;
  bool end_dependencies(State& state) const;

  bool evaluate(State& state, const State& before) const;
  void evaluate_priority(State& state, const State& before, Node node) const;
  bool evaluate_spare(State& state, Node node) const;
  void wake(State& state, Node child) const;
  void rest(State& state, Node child) const;

  const Module& module_;
  const Tree& tree_;
  std::vector<std::vector<Node>> parents_;
  std::vector<std::vector<Node>> claimants_;  ///< The spare gates among the parents.
  std::vector<std::vector<Node>> causes_;     ///< The triggers and common causes that fail a node.
  /// For one component of an inspection that passes on its findings, the next.
  std::vector<std::vector<Node>> informants_;
  std::vector<bool> recovers_;
  std::vector<bool> may_rest_;  ///< May become dormant again.
  // Where each has its slot; 0 for none.
  std::vector<std::size_t> slots_;
  std::vector<std::size_t> dependency_slots_;
  std::vector<std::size_t> inspection_slots_;
  std::size_t length_;
};

}  // namespace upsetmc::system
