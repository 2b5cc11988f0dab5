#include "kernels/system/tree_state.hpp"

#include <algorithm>
#include <functional>

namespace upsetmc::kernels::system {

TreeState::TreeState(std::shared_ptr<const Tree> tree)
    : tree_(std::move(tree)),
      wiring_(std::make_shared<const Wiring>(*tree_)),
      states_(wiring_->initial) {}

void TreeState::reset() {
  for (const Node node : edited_) states_[node] = wiring_->initial[node];
  edited_.clear();
  retimed_.clear();
  blocked_.clear();
  waiting_.clear();
  holding_.clear();
  dependents_.clear();
}

/// Static gates are counters, so their order is free. A dynamic gate waits until all below it has
/// settled, which is how it sees simultaneous failures together. False if a restriction is broken.
bool TreeState::propagate() {
  for (;;) {
    while (!stack_.empty()) {
      const Node node = stack_.back();
      stack_.pop_back();
      if (wiring_->links[node].triggers) {
        const auto& fired = wiring_->dependencies_of[node];
        triggered_.insert(triggered_.end(), fired.begin(), fired.end());
      }
      for (const Node parent : wiring_->parents_of(node)) {
        const std::uint32_t threshold = wiring_->links[parent].threshold;
        if (++edit(parent).failed_children == threshold) {
          mark_failed(parent, StepKind::fails);
        } else if (threshold == 0) {
          unsettle(parent);
          if (wiring_->maintained) fresh_.push_back(node);
        }
      }
    }
    if (unsettled_.empty()) return true;
    std::ranges::pop_heap(unsettled_, std::greater());
    const Node node = unsettled_.back();
    unsettled_.pop_back();
    if (!settle(node)) return false;
  }
}

bool TreeState::settle(Node node) {
  const Gate& gate = tree_->gate(node);
  const bool recovers = wiring_->links[node].recovers;
  if (!recovers && (states_[node].failed || states_[node].safe)) return true;
  if (recovers || gate.strict || gate.negates()) {
    settle_both_ways(node);
    return true;
  }
  if (gate.kind == GateKind::exclusion) return states_[node].failed_children <= 1;
  if (gate.kind == GateKind::spare) {
    replace_child(node);
    return true;
  }
  State& now = edit(node);
  while (now.position < gate.children.size() && states_[gate.children[now.position]].failed) {
    ++now.position;
  }
  const bool in_order = now.position == now.failed_children;
  if (gate.kind == GateKind::sequence) return in_order;
  if (now.position >= (gate.kind == GateKind::priority_or ? 1 : gate.children.size())) {
    mark_failed(node, StepKind::fails);
  } else if (!in_order) {
    now.safe = true;
    note(StepKind::made_safe, node);
  }
  return true;
}

void TreeState::replace_child(Node node) {
  const std::vector<Node>& children = tree_->gate(node).children;
  const std::uint32_t used = states_[node].position;
  const State& lost = states_[children[used]];
  if (!lost.failed) return;
  // Without repair, the children that were passed over stay out of reach.
  for (std::uint32_t next = wiring_->repairable ? 0 : used + 1; next < children.size(); ++next) {
    const State& child = states_[children[next]];
    if (!child.failed && !child.in_use) return claim(node, next, lost.active);
  }
  mark_failed(node, StepKind::fails);
}

void TreeState::claim(Node node, std::uint32_t position, bool active) {
  const Node child = tree_->gate(node).children[position];
  edit(node).position = position;
  edit(child).in_use = true;
  note(StepKind::takes_over, child);
  if (active) waking_.push_back(child);
  while (!waking_.empty()) {
    const Node woken = waking_.back();
    waking_.pop_back();
    if (states_[woken].active) continue;
    edit(woken).active = true;
    if (!tree_->is_gate(woken)) {
      retimed_.push_back(woken);
    } else if (const Gate& gate = tree_->gate(woken); gate.kind == GateKind::spare) {
      if (!states_[woken].failed) waking_.push_back(gate.children[states_[woken].position]);
    } else {
      waking_.insert(waking_.end(), gate.children.begin(), gate.children.end());
    }
  }
}

/// Fails the nodes at one instant and queues their dependents, or changes nothing.
bool TreeState::attempt(std::span<const Node> nodes, StepKind kind, Draws* coins) {
  const std::size_t steps_before = steps_.size();
  journal_.clear();
  fresh_.clear();
  for (const Node node : nodes) {
    if (tree_->is_gate(node) || !tree_->components[node].recurs) {
      mark_failed(node, kind);
    } else {
      note(kind, node);
    }
    if (tree_->is_gate(node)) continue;
    for (const Node victim : tree_->components[node].victims) {
      mark_failed(victim, StepKind::follows);
    }
  }
  if (!propagate()) {
    for (; !journal_.empty(); journal_.pop_back()) {
      states_[journal_.back().first] = journal_.back().second;
    }
    unsettled_.clear();
    triggered_.clear();
    steps_.resize(steps_before);
    return false;
  }
  for (const std::uint32_t index : triggered_) {
    const Dependency& dependency = tree_->dependencies[index];
    if (dependency.probability < 1 && coins->uniform() >= dependency.probability) continue;
    if (wiring_->links[dependency.trigger].recovers) holding_.push_back(index);
    for (std::uint32_t i = 0; i < dependency.dependents.size(); ++i) {
      dependents_.emplace_back(index, i);
      std::ranges::push_heap(dependents_, std::greater());
    }
  }
  triggered_.clear();
  const auto watched = [&](const auto& entry) { return wiring_->links[entry.first].watched; };
  if (!blocked_.empty() && std::ranges::any_of(journal_, watched)) {
    for (const Node node : blocked_) states_[node].blocked = false;
    retimed_.insert(retimed_.end(), blocked_.begin(), blocked_.end());
    blocked_.clear();
  }
  return true;
}

void TreeState::fail_or_wait(Node node, StepKind kind, Draws* coins) {
  if (attempt({&node, 1}, kind, coins) || !tree_->conventions.blocked_failures_wait) return;
  waiting_.insert(std::ranges::upper_bound(waiting_, node), node);
}

bool TreeState::fail_one_that_waits(Draws* coins) {
  const auto failed = std::ranges::find_if(waiting_, [&](const Node& node) {
    return attempt({&node, 1}, StepKind::follows, coins);
  });
  if (failed == waiting_.end()) return false;
  waiting_.erase(failed);
  return true;
}

void TreeState::fail_dependents(Draws* coins) {
  while (!(dependents_.empty() && waiting_.empty()) && (tree_->availability || !system_failed())) {
    if (dependents_.empty()) {
      if (!fail_one_that_waits(coins)) return;
      continue;
    }
    std::ranges::pop_heap(dependents_, std::greater());
    const auto [index, position] = dependents_.back();
    dependents_.pop_back();
    const Node dependent = tree_->dependencies[index].dependents[position];
    if (wiring_->links[dependent].recovers) {
      hold(dependent, coins);
    } else {
      fail_or_wait(dependent, StepKind::follows, coins);
    }
  }
}

void TreeState::start_with(std::span<const Node> failed, Draws* coins) {
  unsettled_ = wiring_->negations;
  if (!attempt(failed, StepKind::fails, coins)) {
    for (const Node& component : failed) fail_or_wait(component, StepKind::fails, coins);
  }
  fail_dependents(coins);
}

bool TreeState::fail(Node component, Draws* coins) {
  if (states_[component].only_held) {
    edit(component).only_held = false;
    retimed_.push_back(component);
    return true;
  }
  if (!attempt({&component, 1}, StepKind::fails, coins)) {
    edit(component).blocked = true;
    blocked_.push_back(component);
    retimed_.push_back(component);
    return false;
  }
  fail_dependents(coins);
  return true;
}

void TreeState::repair(Node component) {
  journal_.clear();
  State& mended = edit(component);
  mended.in_use = false;
  mended.active = wiring_->links[component].always_on;
  retimed_.push_back(component);
  stack_.push_back(component);
  while (!stack_.empty()) {
    const Node node = stack_.back();
    stack_.pop_back();
    edit(node).failed = false;
    note(StepKind::repaired, node);
    for (const Node parent : wiring_->parents_of(node)) {
      const std::uint32_t threshold = wiring_->links[parent].threshold;
      if (edit(parent).failed_children-- == threshold) {
        stack_.push_back(parent);
      } else if (threshold == 0 && states_[parent].failed && !states_[node].in_use) {
        const std::vector<Node>& children = tree_->gate(parent).children;
        const auto position = std::ranges::find(children, node) - children.begin();
        claim(parent, static_cast<std::uint32_t>(position), true);
        stack_.push_back(parent);
      }
    }
  }
}

}  // namespace upsetmc::kernels::system
