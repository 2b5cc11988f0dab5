// The part of TreeState in which a change may pass through any gate in either direction.
#include "kernels/system/tree_state.hpp"

namespace upsetmc::kernels::system {

void TreeState::restore(std::span<const Node> components) {
  journal_.clear();
  fresh_.clear();
  for (const Node component : components) {
    if (states_[component].failed_children == 0) {
      mark_restored(component);
    } else {
      edit(component).only_held = true;
      retimed_.push_back(component);
    }
  }
  do {
    propagate();
  } while (release_dependents());
}

/// Counting gates follow at once, and the others are left to settle. No failure may be under way.
void TreeState::mark_restored(Node node) {
  if (!states_[node].failed) return;
  if (!tree_->is_gate(node)) retimed_.push_back(node);
  for (stack_.push_back(node); !stack_.empty();) {
    const Node restored = stack_.back();
    stack_.pop_back();
    edit(restored).failed = false;
    note(StepKind::repaired, restored);
    for (const Node parent : wiring_->parents_of(restored)) {
      const std::uint32_t threshold = wiring_->links[parent].threshold;
      if (edit(parent).failed_children-- == threshold) {
        stack_.push_back(parent);
      } else if (threshold == 0) {
        unsettle(parent);
      }
    }
  }
}

void TreeState::set_failed(Node node, bool failed) {
  if (failed) {
    mark_failed(node, StepKind::fails);
  } else {
    mark_restored(node);
  }
}

void TreeState::settle_both_ways(Node node) {
  const GateKind kind = tree_->gate(node).kind;
  const std::uint32_t count = states_[node].failed_children;
  if (kind == GateKind::negation) return set_failed(node, count == 0);
  if (kind == GateKind::parity) return set_failed(node, count % 2 == 1);
  if (kind == GateKind::spare) return reassign(node);
  settle_priority(node);
}

/// A child counts only if it fails in its turn, and a repair takes the count back to that child.
void TreeState::settle_priority(Node node) {
  const Gate& gate = tree_->gate(node);
  const auto failed = [&](Node child) { return states_[child].failed; };
  const auto fresh = [&](Node child) { return std::ranges::find(fresh_, child) != fresh_.end(); };
  const bool needs_all = gate.kind == GateKind::priority_and;
  const std::size_t needed = needs_all ? gate.children.size() : 1;
  State& now = edit(node);
  const auto counted = std::span(gate.children).first(now.position);
  now.position =
      static_cast<std::uint32_t>(std::ranges::find_if_not(counted, failed) - counted.begin());
  const auto came_before = [&](Node child) { return failed(child) && !fresh(child); };
  const bool preempted =
      !needs_all &&
      (gate.strict ? now.failed_children > 1 : std::ranges::any_of(gate.children, came_before));
  while (!preempted && now.position < needed && fresh(gate.children[now.position])) {
    if (gate.strict && now.position > 0 && fresh(gate.children[now.position - 1])) break;
    ++now.position;
  }
  if (now.position < needed && now.position < now.failed_children &&
      !wiring_->links[node].recovers) {
    now.safe = true;
    note(StepKind::made_safe, node);
  }
  set_failed(node, now.position == needed);
}

void TreeState::reassign(Node node) {
  const std::vector<Node>& children = tree_->gate(node).children;
  const State before = states_[node];
  const Node used = children[before.position];
  const bool served = !before.failed && !states_[used].failed;
  if (served && !tree_->conventions.spares_return) return;
  const auto choices = std::span(children).first(served ? before.position : children.size());
  const auto next = std::ranges::find_if(
      choices, [&](Node child) { return !states_[child].failed && !states_[child].in_use; });
  const bool found = next != choices.end();
  if (found) {
    claim(node, static_cast<std::uint32_t>(next - choices.begin()),
          before.failed ? before.active : states_[used].active);
  } else if (served) {
    return;
  }
  set_failed(node, !found);
  if (!before.failed && (served || wiring_->links[used].recovers)) let_go(used);
}

/// Frees a child for other gates, and makes dormant whatever in it nothing else needs.
void TreeState::let_go(Node child) {
  edit(child).in_use = false;
  for (const Node parent : wiring_->parents_of(child)) {
    if (!states_[child].failed && tree_->gate(parent).kind == GateKind::spare) unsettle(parent);
  }
  for (waking_.push_back(child); !waking_.empty();) {
    const Node node = waking_.back();
    waking_.pop_back();
    const auto needs_it = [&](Node parent) -> bool {
      const Gate& gate = tree_->gate(parent);
      const State& above = states_[parent];
      if (gate.kind != GateKind::spare) return above.active && wiring_->below_spare[parent];
      return above.active && !above.failed && gate.children[above.position] == node;
    };
    if (!states_[node].active || wiring_->links[node].always_on ||
        std::ranges::any_of(wiring_->parents_of(node), needs_it)) {
      continue;
    }
    edit(node).active = false;
    if (tree_->is_gate(node)) {
      std::ranges::copy(tree_->gate(node).children, std::back_inserter(waking_));
    } else {
      retimed_.push_back(node);
    }
  }
}

void TreeState::hold(Node component, Draws* coins) {
  ++edit(component).failed_children;
  if (states_[component].failed) return;
  attempt({&component, 1}, StepKind::follows, coins);
  states_[component].only_held = true;
}

/// Ends the dependencies whose trigger has recovered. False if there was none.
bool TreeState::release_dependents() {
  const auto ended = std::partition(holding_.begin(), holding_.end(), [&](std::uint32_t index) {
    return states_[tree_->dependencies[index].trigger].failed;
  });
  if (ended == holding_.end()) return false;
  for (const std::uint32_t index : std::span(ended, holding_.end())) {
    for (const Node dependent : tree_->dependencies[index].dependents) {
      State& now = edit(dependent);
      if (--now.failed_children > 0 || !now.only_held) continue;
      now.only_held = false;
      mark_restored(dependent);
    }
  }
  holding_.erase(ended, holding_.end());
  return true;
}

}  // namespace upsetmc::kernels::system
