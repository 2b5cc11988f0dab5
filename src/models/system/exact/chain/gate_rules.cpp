// The part of TransitionRules that works out the gates from the components.
#include <algorithm>

#include "models/system/exact/chain/transition_rules.hpp"

namespace upsetmc::system {

void TransitionRules::wake(State& state, Node child) const {
  for (std::vector<Node> waking{child}; !waking.empty();) {
    const Node woken = waking.back();
    waking.pop_back();
    if (ignored(state, woken) || active(state, woken)) continue;
    state[woken] |= active_bit;
    if (is_spare(woken)) {
      if (!failed(state, woken)) waking.push_back(state[slots_[woken]]);
    } else if (tree_.is_gate(woken)) {
      std::ranges::copy(tree_.gate(woken).children, std::back_inserter(waking));
    }
  }
}

/// From the top down, so that each node is judged after all its parents.
void TransitionRules::rest(State& state, Node child) const {
  std::vector<bool> in_doubt(child + 1);
  in_doubt[child] = true;
  for (Node node = child + 1; node-- > 0;) {
    if (!in_doubt[node] || !active(state, node) || module_.always_on[node]) continue;
    bool needed = false;
    for (const Node parent : parents_[node]) {
      if (!active(state, parent)) continue;
      needed |= is_spare(parent) ? !failed(state, parent) && state[slots_[parent]] == node
                                 : module_.below_spare[parent];
    }
    if (needed) continue;
    state[node] &= ~active_bit;
    if (!tree_.is_gate(node)) continue;
    for (const Node below : tree_.gate(node).children) in_doubt[below] = true;
  }
}

/// True if it gave up a child that another gate could use.
bool TransitionRules::evaluate_spare(State& state, Node node) const {
  const char32_t used = state[slots_[node]];
  const bool served = used != no_child && !failed(state, used);
  if (served && !(tree_.conventions.spares_return && recovers_[node])) return false;
  const std::vector<Node>& children = tree_.gate(node).children;
  const auto next = std::ranges::find_if(children, [&](Node child) {
    return !failed(state, child) && std::ranges::none_of(claimants_[child], [&](Node gate) {
      return gate != node && state[slots_[gate]] == child;
    });
  });
  const bool found = next != children.end();
  if (found && *next == used) return false;
  set_failed(state, node, !found);
  state[slots_[node]] = found ? *next : no_child;
  if (found && active(state, used == no_child ? node : used)) wake(state, *next);
  if (used != no_child && (served || recovers_[used])) rest(state, used);
  return served;
}

void TransitionRules::evaluate_priority(State& state, const State& before, Node node) const {
  const Gate& gate = tree_.gate(node);
  const std::vector<Node>& children = gate.children;
  const auto is_failed = [&](Node child) { return failed(state, child); };
  if (gate.kind == GateKind::priority_or) {
    const State& rivals = gate.strict ? state : before;
    const bool came_first = !failed(before, children[0]) &&
                            std::ranges::none_of(std::span(children).subspan(1),
                                                 [&](Node child) { return failed(rivals, child); });
    set_failed(state, node, is_failed(children[0]) && (came_first || failed(state, node)));
    if (!failed(state, node) && !recovers_[node] && std::ranges::any_of(children, is_failed))
      state[node] |= safe_bit;
    return;
  }
  // A child counts if it did before, or if it fails now and all to its left count.
  const std::size_t counted_before = before[slots_[node]];
  std::size_t counted = 0;
  for (; counted < children.size() && is_failed(children[counted]); ++counted) {
    if (counted < counted_before) continue;
    if (failed(before, children[counted]) || (gate.strict && counted > counted_before)) break;
  }
  state[slots_[node]] = static_cast<char32_t>(counted);
  set_failed(state, node, counted == children.size());
  if (!recovers_[node] && std::ranges::any_of(std::span(children).subspan(counted), is_failed)) {
    state[node] |= safe_bit;
  }
}

/// False if a restriction is broken.
bool TransitionRules::evaluate(State& state, const State& before) const {
  const auto is_failed = [&](Node child) { return failed(state, child); };
  const auto may_fail = [&](Node child) {
    return (state[child] & safe_bit) == 0 || !causes_[child].empty();
  };
  for (Node next = tree_.first_gate(); next < tree_.size();) {
    const Node node = next++;
    if (ignored(state, node) || for_good(state, node)) continue;
    const Gate& gate = tree_.gate(node);
    const auto count = std::ranges::count_if(gate.children, is_failed);
    switch (gate.kind) {
      case GateKind::at_least:
        set_failed(state, node, count >= gate.threshold);
        if (module_.inside[node] &&
            std::ranges::count_if(gate.children, may_fail) < gate.threshold) {
          state[node] |= safe_bit;
        }
        break;
      case GateKind::negation:
        set_failed(state, node, count == 0);
        break;
      case GateKind::parity:
        set_failed(state, node, count % 2 == 1);
        break;
      case GateKind::priority_and:
      case GateKind::priority_or:
        evaluate_priority(state, before, node);
        break;
      case GateKind::spare:
        if (evaluate_spare(state, node)) next = tree_.first_gate();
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

}  // namespace upsetmc::system
