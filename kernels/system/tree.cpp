#include "kernels/system/tree.hpp"

#include <algorithm>
#include <utility>

namespace upsetmc::kernels::system {

bool Tree::is_timeless() const {
  return std::ranges::none_of(
      components, [](const Component& part) { return part.wears() || part.restorable(); });
}

std::vector<bool> recovering_nodes(const Tree& tree, const std::vector<bool>& except) {
  std::vector<std::vector<Node>> affected(tree.size());
  std::vector<bool> varies(tree.size());
  std::vector<Node> open;
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const Component& part = tree.components[node];
    varies[node] = part.wears() || part.restorable();
    if (part.restorable()) open.push_back(node);
  }
  // Spare gates that hand a child back and forth are linked in a row, both ways.
  std::vector<Node> last_claimant(tree.size());
  for (Node node = tree.first_gate(); node < tree.size(); ++node) {
    const Gate& gate = tree.gate(node);
    for (const Node child : gate.children) {
      affected[child].push_back(node);
      if (varies[child]) varies[node] = true;
      if (gate.kind != GateKind::spare || !tree.conventions.spares_return) continue;
      if (const Node rival = std::exchange(last_claimant[child], node); rival != 0) {
        affected[rival].push_back(node);
        affected[node].push_back(rival);
      }
    }
    if (gate.negates() && varies[node]) open.push_back(node);
  }
  for (const Dependency& link : tree.dependencies) {
    std::ranges::copy(link.dependents, std::back_inserter(affected[link.trigger]));
  }
  std::vector<bool> recovers(tree.size());
  while (!open.empty()) {
    const Node node = open.back();
    open.pop_back();
    if (recovers[node] || (!except.empty() && except[node])) continue;
    recovers[node] = true;
    std::ranges::copy(affected[node], std::back_inserter(open));
  }
  return recovers;
}

}  // namespace upsetmc::kernels::system
