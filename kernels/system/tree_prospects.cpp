// The part of TreeState that tells when repair goes on in a system that can no longer fail.
#include "kernels/system/tree_state.hpp"

namespace upsetmc::kernels::system {

bool TreeState::may_change_for_good() const {
  const auto repairable = [&](Node node) {
    return !tree_->is_gate(node) && tree_->components[node].restorable();
  };
  std::vector<bool> struck(tree_->size());
  for (Node node = 0; node < tree_->first_gate(); ++node) {
    const Component& part = tree_->components[node];
    if (repairable(node) || broken(node) || !part.wears()) continue;
    const bool may_wake = wiring_->maintained && !states_[node].blocked;
    if (wear_speed(node) == 0 && !may_wake) continue;
    if (!part.recurs) return true;
    for (const Node victim : part.victims) {
      if (!repairable(victim) && !states_[victim].failed) return true;
      struck[victim] = true;
    }
  }
  // A spare gate may yet go over from a repairable child to one that is not.
  for (Node node = tree_->first_gate(); node < tree_->size(); ++node) {
    if (tree_->gate(node).kind != GateKind::spare) continue;
    const std::vector<Node>& children = tree_->gate(node).children;
    const Node used = children[states_[node].position];
    if (!repairable(used) || (tree_->components[used].rate == 0 && !struck[used])) continue;
    for (const Node child : children) {
      if (!repairable(child) && !states_[child].failed && !states_[child].in_use) return true;
    }
  }
  return false;
}

/// `may` and `stuck` say of its children whether they may be failed some day, and whether they will
/// be for ever.
bool TreeState::is_open(Node node, const std::vector<bool>& may,
                        const std::vector<bool>& stuck) const {
  const Gate& gate = tree_->gate(node);
  const std::span children(gate.children);
  const std::uint32_t position = states_[node].position;
  const auto may_fail = [&](Node child) -> bool { return may[child]; };
  const auto is_stuck = [&](Node child) -> bool { return stuck[child]; };
  switch (gate.kind) {
    case GateKind::spare: {
      // It may give up a child that it shares, and not get it back.
      const bool may_lose_it = tree_->conventions.spares_return && position > 0 &&
                               wiring_->links[node].recovers &&
                               wiring_->parents_of(children[position]).size() > 1;
      return may_lose_it || may[children[position]];
    }
    case GateKind::priority_or:
      return may[children[0]] && std::ranges::none_of(children, is_stuck);
    case GateKind::priority_and:
      return std::ranges::all_of(children, may_fail) &&
             std::ranges::none_of(children.subspan(position), is_stuck);
    default:
      return gate.negates() || std::ranges::count_if(children, may_fail) >= gate.threshold;
  }
}

bool TreeState::may_still_fail() const {
  const bool changing = may_change_for_good();
  std::vector<bool> may(tree_->size());
  std::vector<bool> stuck(tree_->size());
  for (const Node node : waiting_) may[node] = changing;
  for (const Dependency& dependency : tree_->dependencies) {
    const Node trigger = dependency.trigger;
    if (!wiring_->links[trigger].recovers && (!changing || states_[trigger].failed)) continue;
    for (const Node node : dependency.dependents) may[node] = true;
  }
  for (Node node = 0; node < tree_->first_gate(); ++node) {
    const Component& part = tree_->components[node];
    const bool repairable = part.restorable();
    stuck[node] = broken(node) && !repairable;
    const bool live = (changing || repairable || part.recurs) && part.wears() && !stuck[node];
    if (live && part.coverage < 1) return true;
    if (!live && !states_[node].failed) continue;
    may[node] = true;
    for (const Node victim : part.victims) may[victim] = true;
  }
  for (Node node = tree_->first_gate(); node <= tree_->top; ++node) {
    const Gate& gate = tree_->gate(node);
    const State& now = states_[node];
    if (now.failed || (!now.safe && is_open(node, may, stuck))) may[node] = true;
    const auto lost =
        std::ranges::count_if(gate.children, [&](Node child) -> bool { return stuck[child]; });
    const auto enough =
        gate.kind == GateKind::at_least ? gate.threshold : std::ssize(gate.children);
    stuck[node] = now.failed && lost >= enough;
  }
  return may[tree_->top];
}

}  // namespace upsetmc::kernels::system
