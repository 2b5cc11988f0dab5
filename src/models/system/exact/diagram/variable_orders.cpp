#include "models/system/exact/diagram/variable_orders.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace upsetmc::system {
namespace {

using LeafOrder = std::vector<std::size_t>;

/// Depth first, which keeps together what is close in the tree. A gate's operands are taken by
/// rising key.
template <class Key>
LeafOrder depth_first(const FormulaScope& scope, Key key) {
  LeafOrder order;
  std::vector<bool> seen(scope.members.size());
  for (std::vector<std::size_t> open{scope.members.size() - 1}; !open.empty();) {
    const std::size_t place = open.back();
    open.pop_back();
    if (seen[place]) continue;
    seen[place] = true;
    if (scope.is_leaf(place)) order.push_back(place);
    std::vector<std::size_t> operands = scope.operands[place];
    std::ranges::stable_sort(operands, {}, key);
    open.insert(open.end(), operands.rbegin(), operands.rend());
  }
  return order;
}

void bring_sources_together(const BooleanGraph& graph, const FormulaScope& scope,
                            LeafOrder& order) {
  std::map<std::uint32_t, std::size_t> first_of_source;
  std::vector<std::size_t> ranks(scope.members.size());
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const BooleanGraph::Formula& leaf = graph.formulas[scope.members[order[rank]]];
    const bool input = leaf.kind == BooleanGraph::Formula::Kind::input;
    ranks[order[rank]] =
        input ? first_of_source.try_emplace(leaf.source, rank).first->second : rank;
  }
  std::ranges::stable_sort(order, {}, [&](std::size_t place) { return ranks[place]; });
}

}  // namespace

FormulaScope::FormulaScope(const BooleanGraph& graph, BooleanGraph::Id root) {
  const auto opens = [&](BooleanGraph::Id id) {
    const BooleanGraph::Formula& formula = graph.formulas[id];
    return formula.kind != BooleanGraph::Formula::Kind::input &&
           (id == root || !formula.independent);
  };
  // From the back, while lower numbers are added in front.
  std::set<BooleanGraph::Id, std::greater<>> found{root};
  for (const BooleanGraph::Id id : found) {
    if (opens(id))
      found.insert(graph.formulas[id].operands.begin(), graph.formulas[id].operands.end());
  }
  members.assign(found.rbegin(), found.rend());
  for (const BooleanGraph::Id id : members) {
    std::vector<std::size_t>& places = operands.emplace_back();
    if (!opens(id)) continue;
    for (const BooleanGraph::Id operand : graph.formulas[id].operands) {
      places.push_back(
          static_cast<std::size_t>(std::ranges::lower_bound(members, operand) - members.begin()));
    }
  }
}

std::vector<LeafOrder> variable_orders(const BooleanGraph& graph, const FormulaScope& scope) {
  std::vector<int> users(scope.members.size());
  std::vector<double> weight(scope.members.size());  // The leaves below, counted on every path.
  for (std::size_t place = 0; place < weight.size(); ++place) {
    weight[place] = scope.is_leaf(place) ? 1 : 0;
    for (const std::size_t operand : scope.operands[place]) {
      ++users[operand];
      weight[place] += weight[operand];
    }
  }
  std::vector<LeafOrder> orders;
  const auto offer = [&](auto key) {
    LeafOrder order = depth_first(scope, key);
    bring_sources_together(graph, scope, order);
    if (std::ranges::find(orders, order) == orders.end()) orders.push_back(std::move(order));
  };
  // Light gates first and leaves last; then what is most shared first, and of that the heaviest.
  offer([&](std::size_t place) { return std::pair(scope.is_leaf(place), weight[place]); });
  offer([&](std::size_t place) { return std::pair(-users[place], -weight[place]); });
  // Leaves first, so that each step of a long row of gates adds to the front.
  offer([&](std::size_t place) { return !scope.is_leaf(place); });
  return orders;
}

}  // namespace upsetmc::system
