#include "models/system/exact/chain/transition_rules.hpp"

#include <algorithm>

namespace upsetmc::system {

TransitionRules::TransitionRules(const Module& module)
    : module_(module),
      tree_(module.tree),
      parents_(parents_in(tree_)),
      claimants_(tree_.size()),
      causes_(tree_.size()),
      informants_(tree_.size()),
      recovers_(recovering_nodes(tree_)),
      may_rest_(tree_.size()),
      slots_(tree_.size()),
      length_(tree_.size()) {
  for (Node node = 0; node < tree_.first_gate(); ++node) {
    for (const Node victim : tree_.components[node].victims) causes_[victim].push_back(node);
  }
  for (Node node = tree_.size(); node-- > tree_.first_gate();) {
    const bool spare = is_spare(node);
    if (spare || tree_.gate(node).kind == GateKind::priority_and) slots_[node] = length_++;
    const bool returns = tree_.conventions.spares_return && recovers_[node];
    for (const Node child : tree_.gate(node).children) {
      if (spare) claimants_[child].push_back(node);
      if (may_rest_[node] || (spare && (returns || recovers_[child]))) may_rest_[child] = true;
    }
  }
  for (const Dependency& link : tree_.dependencies) {
    for (const Node node : link.dependents) causes_[node].push_back(link.trigger);
    const bool holds =
        std::ranges::any_of(link.dependents, [&](Node node) -> bool { return recovers_[node]; });
    dependency_slots_.push_back(holds ? length_++ : 0);
  }
  for (const Inspection& inspection : tree_.inspections) {
    inspection_slots_.push_back(length_++);
    if (!passes_on_findings(tree_, inspection)) continue;
    Node previous = inspection.components.back();
    for (const Node node : inspection.components) {
      informants_[previous].push_back(node);
      previous = node;
    }
  }
}

TransitionRules::State TransitionRules::pristine() const {
  State state(length_, 0);
  for (Node node = 0; node < tree_.size(); ++node) {
    if (module_.active_at_start[node]) state[node] = active_bit;
    if (is_spare(node)) state[slots_[node]] = tree_.gate(node).children[0];
  }
  return state;
}

bool TransitionRules::for_good(const State& state, Node node) const {
  return (state[node] & safe_bit) != 0 || (failed(state, node) && !recovers_[node]);
}

bool TransitionRules::under_repair(const State& state, Node component) const {
  if (tree_.components[component].inspected) return (state[component] & repairing_bit) != 0;
  return broken(state, component);
}

bool TransitionRules::fail(State& state, std::span<const Node> nodes) const {
  const State before = state;
  const auto strike = [&](Node node) {
    if (ignored(state, node)) return;
    state[node] = (state[node] & (safe_bit | active_bit | repairing_bit)) | failed_bit;
  };
  for (const Node node : nodes) {
    if (tree_.is_gate(node) || !tree_.components[node].recurs) strike(node);
    if (!tree_.is_gate(node)) std::ranges::for_each(tree_.components[node].victims, strike);
  }
  return evaluate(state, before);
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
    if ((state[node] & waiting_bit) == 0) continue;
    fail_or_wait(state, node);
    if ((state[node] & waiting_bit) == 0) return true;
  }
  return false;
}

void TransitionRules::put_in_force(State& state, std::size_t dependency) const {
  if (dependency_slots_[dependency] != 0) state[dependency_slots_[dependency]] = 1;
}

void TransitionRules::fail_dependent(State& state, Node node) const {
  if (!recovers_[node]) return fail_or_wait(state, node);
  if (ignored(state, node) || failed(state, node)) return;
  const State before = state;
  state[node] |= failed_bit | only_held_bit;
  evaluate(state, before);
}

bool TransitionRules::held(const State& state, Node component) const {
  for (std::size_t i = 0; i < tree_.dependencies.size(); ++i) {
    if (dependency_slots_[i] == 0 || state[dependency_slots_[i]] == 0) continue;
    if (std::ranges::count(tree_.dependencies[i].dependents, component) > 0) return true;
  }
  return false;
}

/// Ends those whose trigger works again. False if there was none.
bool TransitionRules::end_dependencies(State& state) const {
  bool any = false;
  for (std::size_t i = 0; i < tree_.dependencies.size(); ++i) {
    const std::size_t slot = dependency_slots_[i];
    if (slot == 0 || state[slot] == 0 || failed(state, tree_.dependencies[i].trigger)) continue;
    state[slot] = 0;
    any = true;
  }
  for (Node node = 0; any && node < tree_.first_gate(); ++node) {
    if ((state[node] & only_held_bit) != 0 && !held(state, node)) {
      state[node] &= ~(failed_bit | only_held_bit);
    }
  }
  return any;
}

void TransitionRules::repair(State& state, std::span<const Node> components) const {
  const State before = state;
  for (const Node node : components) {
    state[node] = (state[node] & active_bit) | (held(state, node) ? failed_bit | only_held_bit : 0);
  }
  do {
    evaluate(state, before);
  } while (end_dependencies(state));
}

void TransitionRules::inspect(State& state, std::size_t inspection) const {
  const Inspection& round = tree_.inspections[inspection];
  std::vector<Node> noticed;
  std::vector<Node> worn;
  for (const Node node : round.components) {
    if (under_repair(state, node) || (!broken(state, node) && phase(state, node) == 0)) continue;
    worn.push_back(node);
    if (broken(state, node) || phase(state, node) >= tree_.components[node].noticed_phase) {
      noticed.push_back(node);
    }
  }
  if (noticed.empty()) return;
  std::vector<Node> at_once;
  for (const Node node : round.restores_all ? worn : noticed) {
    if (tree_.components[node].repair_rate > 0) {
      state[node] |= repairing_bit;
    } else {
      at_once.push_back(node);
    }
  }
  repair(state, at_once);
}

void TransitionRules::pass_stage(State& state, std::size_t inspection) const {
  char32_t& stage = state[inspection_slots_[inspection]];
  stage = (stage + 1) % tree_.inspections[inspection].stages;
  if (stage == 0) inspect(state, inspection);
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
    const bool gone = failed(state, node) && !recovers_[node];
    if (gate && !for_good(state, node)) std::ranges::for_each(tree_.gate(node).children, need);
    // Whatever may still wake it, put it to rest, take it away, fail it or have it restored.
    if ((!active(state, node) || may_rest_[node]) && (gate || !gone)) {
      std::ranges::for_each(parents_[node], need);
    }
    if (gone) continue;
    std::ranges::for_each(claimants_[node], need);
    std::ranges::for_each(causes_[node], need);
    std::ranges::for_each(informants_[node], need);
  }
  for (Node node = 0; node < tree_.size(); ++node) {
    if (needed[node] == 0) {
      state[node] = ignored_mark;
    } else if (!tree_.is_gate(node) && for_good(state, node)) {
      state[node] = failed_bit;
    }
    const bool settled = needed[node] == 0 || (!is_spare(node) && for_good(state, node));
    if (slots_[node] != 0 && settled) state[slots_[node]] = no_child;
  }
  for (std::size_t i = 0; i < tree_.dependencies.size(); ++i) {
    const std::size_t slot = dependency_slots_[i];
    if (slot != 0 && needed[tree_.dependencies[i].trigger] == 0) state[slot] = 0;
  }
}

}  // namespace upsetmc::system
