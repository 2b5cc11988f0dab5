#pragma once

#include <vector>

#include "models/system/design.hpp"
#include "models/system/exact/unsolved.hpp"

namespace upsetmc::system {

/// What is asked of a tree: whether it has failed by a time, or whether it is failed at that time.
enum class Question { first_failure, availability };

/// Which of a module's outputs have failed.
using Pattern = std::vector<bool>;

/// A part of a tree that needs a Markov chain, and that nothing outside it can affect.
struct Module {
  /// Its nodes and the gates above them, without those gates' other children. If this top fails,
  /// so does the system, whatever the rest does. For availability, the gates above never fail.
  Tree tree;
  std::vector<Node> originals;  ///< Each node's number in the whole tree.
  std::vector<bool> inside;     ///< False for the gates above.
  /// The nodes that the rest of the tree reads, other than those whose failure is fatal by itself.
  std::vector<Node> outputs;
  std::vector<bool> active_at_start;
  std::vector<bool> always_on;  ///< Active even while no spare gate uses it.
  std::vector<bool> below_spare;
};

/// The smallest modules that leave a static tree for a decision diagram. For the first failure, no
/// gate of that tree may see a repair. Throws Unsolved if they would not fit in memory.
std::vector<Module> find_modules(const Tree& tree, Question question);

/// The nodes inside each module of the first failure, in order.
std::vector<std::vector<Node>> module_members(const Tree& tree);

/// For each component, the first that is interchangeable with it; most often itself.
std::vector<Node> first_twins(const Module& module);

/// Whether what the inspection finds in one component can undo wear that it overlooks in another.
bool passes_on_findings(const Tree& tree, const Inspection& inspection);

/// Each node's parents, in order.
std::vector<std::vector<Node>> parents_in(const Tree& tree);

}  // namespace upsetmc::system
