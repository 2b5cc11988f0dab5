#include "kernels/system/wiring.hpp"

#include <algorithm>

namespace upsetmc::kernels::system {

bool needs_upkeep(const Tree& tree) {
  const auto has_calendar = [](const Component& part) {
    return part.phases > 1 || part.ages() || part.exposure < 1 || part.repair_hours > 0 ||
           part.inspected;
  };
  if (tree.availability || std::ranges::any_of(tree.components, has_calendar)) return true;
  const std::vector<bool> recovers = recovering_nodes(tree);
  const auto is_elaborate = [&](const Gate& gate) {
    if (gate.kind == GateKind::at_least) return false;
    const bool keeps_spare = gate.kind == GateKind::spare && !tree.conventions.spares_return;
    return gate.negates() || gate.strict || std::ranges::any_of(gate.children, [&](Node child) {
             return recovers[child] && (!keeps_spare || tree.is_gate(child));
           });
  };
  return std::ranges::any_of(tree.gates, is_elaborate) ||
         std::ranges::any_of(tree.dependencies, [&](const Dependency& link) {
           return std::ranges::any_of(link.dependents,
                                      [&](Node node) -> bool { return recovers[node]; });
         });
}

Wiring::Wiring(const Tree& tree)
    : links(tree.size()),
      dependencies_of(tree.size()),
      initial(tree.size()),
      below_spare(tree.size()),
      maintained(needs_upkeep(tree)) {
  std::vector<std::vector<Node>> above(tree.size());
  std::vector<bool> driven(tree.size());
  driven[tree.top] = links[tree.top].always_on = true;
  for (Node node = tree.size(); node-- > tree.first_gate();) {
    const Gate& gate = tree.gate(node);
    const bool spare = gate.kind == GateKind::spare;
    restricted |= gate.is_restriction();
    if (gate.negates()) negations.push_back(node);
    if (gate.kind == GateKind::at_least) links[node].threshold = gate.threshold;
    if (spare) {
      initial[gate.children[0]].in_use = true;
      if (driven[node] || !below_spare[node]) driven[gate.children[0]] = true;
    }
    for (const Node child : gate.children) {
      above[child].push_back(node);
      if (spare || below_spare[node]) below_spare[child] = true;
      if (!spare && driven[node]) driven[child] = true;
      links[child].always_on |= !spare && links[node].always_on;
      links[child].watched |= spare || gate.is_restriction() || links[node].watched;
    }
  }
  std::ranges::reverse(negations);
  const std::vector<bool> recovers = recovering_nodes(tree);
  for (Node node = 0; node < tree.size(); ++node) {
    initial[node].active = driven[node] || !below_spare[node];
    links[node].always_on |= !below_spare[node];
    links[node].recovers = maintained && recovers[node];
    links[node].first_parent = static_cast<std::uint32_t>(parents.size());
    parents.insert(parents.end(), above[node].rbegin(), above[node].rend());
    links[node].end_parent = static_cast<std::uint32_t>(parents.size());
  }
  for (std::uint32_t i = 0; i < tree.dependencies.size(); ++i) {
    dependencies_of[tree.dependencies[i].trigger].push_back(i);
    links[tree.dependencies[i].trigger].triggers = true;
  }
  for (Node node = 0; node < tree.first_gate(); ++node) {
    if (!tree.components[node].restorable()) continue;
    repairable = true;
    links[node].watched = false;
  }
}

}  // namespace upsetmc::kernels::system
