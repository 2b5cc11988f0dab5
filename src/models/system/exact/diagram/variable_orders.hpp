#pragma once

#include <vector>

#include "models/system/exact/diagram/boolean_graph.hpp"

namespace upsetmc::system {

/// A formula and what lies below it, down to inputs and independent formulas: its leaves.
struct FormulaScope {
  FormulaScope(const BooleanGraph& graph, BooleanGraph::Id root);

  bool is_leaf(std::size_t place) const { return operands[place].empty(); }

  std::vector<BooleanGraph::Id> members;           ///< In order, so the root is last.
  std::vector<std::vector<std::size_t>> operands;  ///< Of each, as places among the members.
};

/// Promising orders of the leaves, as places, with those of one source together. A diagram's size
/// depends steeply on the order, and no one rule suits all trees.
std::vector<std::vector<std::size_t>> variable_orders(const BooleanGraph& graph,
                                                      const FormulaScope& scope);

}  // namespace upsetmc::system
