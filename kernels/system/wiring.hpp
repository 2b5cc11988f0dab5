#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/system/tree.hpp"

namespace upsetmc::kernels::system {

/// A node in one trial.
struct NodeState {
  /// For a component that recovers, the dependencies that hold it failed.
  std::uint32_t failed_children = 0;
  /// A spare gate's child in use; for an ordered gate, how many children failed in order.
  std::uint32_t position = 0;
  bool failed = false;
  bool safe = false;  ///< A priority gate that its children can no longer fail.
  bool active = false;
  bool in_use = false;
  bool blocked = false;    ///< A component whose failure is forbidden for now.
  bool only_held = false;  ///< A component that counts as failed, but is whole in itself.
  bool edited = false;
};

/// False if each component has one exponential clock, and a repair passes only through counting
/// gates and a spare gate directly above it. Such a tree runs on quicker paths.
bool needs_upkeep(const Tree& tree);

/// What follows from the tree alone, laid out for the hot path.
struct Wiring {
  struct Links {
    std::uint32_t first_parent = 0;
    std::uint32_t end_parent = 0;
    std::uint32_t threshold = 0;  ///< 0 unless it is a counting gate.
    bool triggers = false;
    bool watched = false;    ///< A change to it may allow a failure that was forbidden.
    bool always_on = false;  ///< Active whether or not a spare gate uses it.
    bool recovers = false;   ///< Set only in a tree that needs upkeep.
  };

  explicit Wiring(const Tree& tree);
  std::span<const Node> parents_of(Node node) const {
    return {parents.data() + links[node].first_parent, parents.data() + links[node].end_parent};
  }

  std::vector<Links> links;
  std::vector<Node> parents;
  std::vector<std::vector<std::uint32_t>> dependencies_of;
  std::vector<NodeState> initial;
  std::vector<bool> below_spare;
  std::vector<Node> negations;  ///< In order. They may be failed from the start.
  bool restricted = false;
  bool repairable = false;
  bool maintained = false;  ///< Whether the tree needs upkeep.
};

}  // namespace upsetmc::kernels::system
