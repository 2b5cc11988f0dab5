#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/system/outcome.hpp"
#include "kernels/system/wiring.hpp"

namespace upsetmc::kernels::system {

/// The state of one trial, and the simulator's one definition of what an event does to it. It
/// knows no time. An event, and a reset, cost only as much as the nodes that changed.
class TreeState {
 public:
  using State = NodeState;

  explicit TreeState(std::shared_ptr<const Tree> tree);

  const Tree& tree() const { return *tree_; }
  const State& state(Node node) const { return states_[node]; }
  bool system_failed() const { return states_[tree_->top].failed; }
  /// The rate of the component's next event, which is its repair if it has failed.
  double rate(Node component) const {
    const State& now = states_[component];
    const Component& part = tree_->components[component];
    if (now.failed) return part.repair_rate;
    if (now.blocked) return 0;
    return now.active ? part.rate : part.rate * part.dormancy;
  }
  /// Whether it has failed in itself, and not just counts as failed through a dependency.
  bool broken(Node component) const {
    return states_[component].failed && !states_[component].only_held;
  }
  /// How fast it wears, as a share of its rate in use.
  double wear_speed(Node component) const {
    const State& now = states_[component];
    if (broken(component) || now.blocked) return 0;
    return now.active ? 1 : tree_->components[component].dormancy;
  }
  /// False only if no run of events can fail the system. Visits the whole tree.
  bool may_still_fail() const;

  void reset();
  /// Fails the components together, or one by one where a restriction forbids that. `coins` may
  /// be null if every dependency is certain.
  void start_with(std::span<const Node> failed, Draws* coins);
  /// Fails a component, with all that follows. If that is forbidden it returns false, and blocks
  /// the component until something happens that may allow it.
  bool fail(Node component, Draws* coins);
  /// For a tree that needs no upkeep.
  void repair(Node component);
  /// Makes broken components whole at one instant, in a tree that needs upkeep.
  void restore(std::span<const Node> components);

  /// The components whose rate may have changed, for the caller to clear.
  std::vector<Node>& retimed() { return retimed_; }
  /// What happened while steps were kept, for the caller to clear.
  std::vector<Step>& steps() { return steps_; }
  void keep_steps(bool keep) { keeping_steps_ = keep; }

 private:
  State& edit(Node node) {
    State& now = states_[node];
    if (!now.edited) {
      now.edited = true;
      edited_.push_back(node);
    }
    if (wiring_->restricted) journal_.emplace_back(node, now);
    return now;
  }
  void note(StepKind kind, Node node) {
    if (keeping_steps_) steps_.push_back({kind, node});
  }
  bool attempt(std::span<const Node> nodes, StepKind kind, Draws* coins);
  void mark_failed(Node node, StepKind kind) {
    if (states_[node].failed) return;
    edit(node).failed = true;
    note(kind, node);
    stack_.push_back(node);
    if (!tree_->is_gate(node)) retimed_.push_back(node);
  }
  void unsettle(Node node) {
    unsettled_.push_back(node);
    std::ranges::push_heap(unsettled_, std::greater());
  }
  bool propagate();
  bool settle(Node node);
  void replace_child(Node node);
  void claim(Node node, std::uint32_t position, bool active);
  void fail_or_wait(Node node, StepKind kind, Draws* coins);
  bool fail_one_that_waits(Draws* coins);
  void fail_dependents(Draws* coins);

  // Nodes that recover.
  void mark_restored(Node node);
  void set_failed(Node node, bool failed);
  void settle_both_ways(Node node);
  void settle_priority(Node node);
  void reassign(Node node);
  void let_go(Node child);
  void hold(Node component, Draws* coins);
  bool release_dependents();

  /// False once nothing is left to happen that repair does not undo.
  bool may_change_for_good() const;
  bool is_open(Node node, const std::vector<bool>& may, const std::vector<bool>& stuck) const;

  std::shared_ptr<const Tree> tree_;
  std::shared_ptr<const Wiring> wiring_;
  std::vector<State> states_;
  std::vector<Node> edited_;
  std::vector<Node> retimed_;
  std::vector<Node> blocked_;
  std::vector<Node> waiting_;           ///< In order, those that must fail as soon as they may.
  std::vector<std::uint32_t> holding_;  ///< Dependencies in force whose trigger may recover.
  std::vector<Step> steps_;
  bool keeping_steps_ = false;

  // Scratch space of one event.
  std::vector<Node> stack_;
  std::vector<Node> waking_;
  std::vector<Node> fresh_;      ///< Children of dynamic gates that failed at this instant.
  std::vector<Node> unsettled_;  ///< A heap of dynamic gates, lowest first.
  std::vector<std::uint32_t> triggered_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>>
      dependents_;                               ///< A heap, first listed first.
  std::vector<std::pair<Node, State>> journal_;  ///< To undo what is forbidden.
};

}  // namespace upsetmc::kernels::system
