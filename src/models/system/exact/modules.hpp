#pragma once

#include <vector>

#include "models/system/design.hpp"
#include "models/system/exact/unsolved.hpp"

namespace upsetmc::system {

/// A part of a tree that needs a Markov chain, and that nothing outside it can affect.
struct Module {
  /// Its nodes and the gates above them, without those gates' other children. If this top fails,
  /// so does the system, whatever the rest does.
  Tree tree;
  std::vector<Node> originals;  ///< Each node's number in the whole tree.
  std::vector<bool> inside;     ///< False for the gates above.
  /// The nodes that the rest of the tree reads, other than those whose failure is fatal by itself.
  std::vector<Node> outputs;
  std::vector<bool> active_at_start;
  std::vector<bool> always_on;  ///< Active even while no spare gate uses it.
};

/// The smallest modules that leave a static tree without repair, for a decision diagram. Throws
/// Unsolved if they would not fit in memory.
std::vector<Module> find_modules(const Tree& tree);

/// The nodes inside each of those modules, in order.
std::vector<std::vector<Node>> module_members(const Tree& tree);

/// For each component, the first that is interchangeable with it; most often itself.
std::vector<Node> first_twins(const Module& module);

/// Each node's parents, in order.
std::vector<std::vector<Node>> parents_in(const Tree& tree);

}  // namespace upsetmc::system
