#include "models/system/exact/transition_rules.hpp"

#include <algorithm>

namespace upsetmc::system {

TransitionRules::TransitionRules(const Module& module)
    : module_(module),
      tree_(module.tree),
      parents_(parents_in(tree_)),
      claimants_(tree_.size()),
      causes_(tree_.size()),
      slots_(tree_.size()),
      repairable_(tree_.size()),
      length_(tree_.size()) {
  for (Node node = 0; node < tree_.first_gate(); ++node) {
    repairable_[node] = tree_.components[node].repair_rate > 0;
    for (const Node victim : tree_.components[node].victims) causes_[victim].push_back(node);
  }
  for (Node node = tree_.first_gate(); node < tree_.size(); ++node) {
    const bool spare = tree_.gate(node).kind == GateKind::spare;
    if (spare) slots_[node] = length_++;
    for (const Node child : tree_.gate(node).children) {
      if (repairable_[child]) repairable_[node] = true;
      if (spare) claimants_[child].push_back(node);
    }
  }
  for (const Dependency& link : tree_.dependencies) {
    for (const Node node : link.dependents) causes_[node].push_back(link.trigger);
  }
}

TransitionRules::State TransitionRules::pristine() const {
  State state(length_, 0);
  for (Node node = 0; node < tree_.size(); ++node) {
    if (module_.active_at_start[node]) state[node] = active_bit;
    if (slots_[node] != 0) state[slots_[node]] = tree_.gate(node).children[0];
  }
  return state;
}

bool TransitionRules::for_good(const State& state, Node node) const {
  return (state[node] & (failed_bit | safe_bit)) != 0 && !repairable_[node];
}

void TransitionRules::evaluate_spare(State& state, Node node) const {
  const char32_t used = state[slots_[node]];
  if (used != no_child && !failed(state, used)) return;
  const std::vector<Node>& children = tree_.gate(node).children;
  const auto next = std::ranges::find_if(children, [&](Node child) {
    return !failed(state, child) && std::ranges::none_of(claimants_[child], [&](Node gate) {
      return state[slots_[gate]] == child;
    });
  });
  if (next == children.end()) {
    state[node] |= failed_bit;
    state[slots_[node]] = no_child;
    return;
  }
  state[node] &= ~failed_bit;
  state[slots_[node]] = *next;
  if (!active(state, used == no_child ? node : used)) return;
  for (std::vector<Node> waking{*next}; !waking.empty();) {
    const Node woken = waking.back();
    waking.pop_back();
    if (ignored(state, woken) || active(state, woken)) continue;
    state[woken] |= active_bit;
    if (slots_[woken] != 0) {
      if (!failed(state, woken)) waking.push_back(state[slots_[woken]]);
    } else if (tree_.is_gate(woken)) {
      std::ranges::copy(tree_.gate(woken).children, std::back_inserter(waking));
    }
  }
}

bool TransitionRules::evaluate(State& state) const {
  for (Node node = tree_.first_gate(); node < tree_.size(); ++node) {
    if (ignored(state, node) || for_good(state, node)) continue;
    const Gate& gate = tree_.gate(node);
    const auto is_failed = [&](Node child) { return failed(state, child); };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(gate.children, is_failed));
    switch (gate.kind) {
      case GateKind::at_least:
        state[node] = (state[node] & ~failed_bit) | (count >= gate.threshold ? failed_bit : 0);
        break;
      case GateKind::priority_and:
        if (count == gate.children.size()) state[node] |= failed_bit;
        if (!std::ranges::is_partitioned(gate.children, is_failed)) state[node] |= safe_bit;
        break;
      case GateKind::priority_or:
        if (count > 0) state[node] |= is_failed(gate.children[0]) ? failed_bit : safe_bit;
        break;
      case GateKind::spare:
        evaluate_spare(state, node);
        break;
      case GateKind::sequence:
        if (!std::ranges::is_partitioned(gate.children, is_failed)) return false;
        break;
      case GateKind::exclusion:
        if (count > 1) return false;
        break;
    }
  }
  return true;
}

bool TransitionRules::fail(State& state, std::span<const Node> nodes) const {
  const auto strike = [&](Node node) {
    if (!ignored(state, node)) state[node] = (state[node] & ~waiting_bit) | failed_bit;
  };
  for (const Node node : nodes) {
    if (tree_.is_gate(node) || !tree_.components[node].recurs) strike(node);
    if (!tree_.is_gate(node)) std::ranges::for_each(tree_.components[node].victims, strike);
  }
  return evaluate(state);
}

void TransitionRules::fail_or_wait(State& state, Node node) const {
  if (State next = state; fail(next, {&node, 1})) {
    state = std::move(next);
  } else if (tree_.conventions.blocked_failures_wait) {
    state[node] |= waiting_bit;
  }
}

bool TransitionRules::fail_one_that_waits(State& state) const {
  for (Node node = 0; node < tree_.size(); ++node) {
    if (!waits(state, node)) continue;
    fail_or_wait(state, node);
    if (!waits(state, node)) return true;
  }
  return false;
}

void TransitionRules::repair(State& state, Node component) const {
  state[component] = module_.always_on[component] ? active_bit : 0;
  evaluate(state);
}

void TransitionRules::forget(State& state) const {
  std::vector<char> needed(tree_.size());
  std::vector<Node> open;
  open.reserve(tree_.size());
  const auto need = [&](Node node) {
    if (needed[node] == 0 && !ignored(state, node)) open.push_back(node);
    needed[node] = 1;
  };
  need(tree_.top);
  for (Node node = 0; node < tree_.size(); ++node) {
    if (tree_.is_gate(node) ? tree_.gate(node).is_restriction()
                            : tree_.components[node].coverage < 1 && !for_good(state, node)) {
      need(node);
    }
  }
  while (!open.empty()) {
    const Node node = open.back();
    open.pop_back();
    const bool gate = tree_.is_gate(node);
    const bool gone = failed(state, node) && !repairable_[node];
    if (gate && !for_good(state, node)) std::ranges::for_each(tree_.gate(node).children, need);
    // Whatever may still wake it, take it away or fail it.
    if (!active(state, node) && (gate || !gone)) std::ranges::for_each(parents_[node], need);
    if (gone) continue;
    std::ranges::for_each(claimants_[node], need);
    std::ranges::for_each(causes_[node], need);
  }
  for (Node node = 0; node < tree_.size(); ++node) {
    if (needed[node] == 0) {
      state[node] = ignored_mark;
      if (slots_[node] != 0) state[slots_[node]] = no_child;
    } else if (!tree_.is_gate(node) && failed(state, node)) {
      state[node] = failed_bit;
    }
  }
}

}  // namespace upsetmc::system
