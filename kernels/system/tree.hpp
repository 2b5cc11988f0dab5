#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

// A system as a fault tree: the plain description, which is all that the simulator and the exact
// solution have in common.
namespace upsetmc::kernels::system {

/// Components come first, then gates. A gate's children have lower numbers than the gate.
using Node = std::uint32_t;

/// Rates are per hour.
struct Component {
  double rate = 0;
  double dormancy = 1;  ///< The share of `rate` at which it fails while it waits as a spare.
  double repair_rate = 0;
  double coverage = 1;         ///< Its other failures go undetected and fail the whole system.
  double failed_at_start = 0;  ///< A probability.
  bool external = false;       ///< Another kernel draws its lifetime.
  /// Makes it a common cause, which fails all of these at once and is no gate's child.
  std::vector<Node> victims;
  bool recurs = false;  ///< A common cause that may strike again.
};

enum class GateKind : std::uint8_t {
  at_least,      ///< Failed while `threshold` children are.
  priority_and,  ///< Fails once all children have, from left to right.
  priority_or,   ///< Fails with its first child, unless another came before.
  spare,         ///< Uses one child at a time, and is failed while none is to be had.
  sequence,      ///< Forbids failures out of order. Never fails, and is no gate's child.
  exclusion,     ///< Forbids a second failure. Never fails, and is no gate's child.
};

struct Gate {
  GateKind kind = GateKind::at_least;
  std::uint32_t threshold = 1;
  std::vector<Node> children;

  bool is_restriction() const { return kind == GateKind::sequence || kind == GateKind::exclusion; }
};

/// When the trigger fails, one coin decides whether all the dependents follow, one at a time.
struct Dependency {
  Node trigger = 0;
  std::vector<Node> dependents;
  double probability = 1;
};

/// The points on which fault tree tools, or releases of this one, differ.
struct Conventions {
  /// A dependent, or a failure at the start, that a restriction forbids happens as soon as it may.
  /// Otherwise it is dropped.
  bool blocked_failures_wait = true;
};

/// A repairable component lies below `at_least` gates only, or directly below spare gates that
/// do; and never in or below a trigger or a dependent.
struct Tree {
  std::vector<Component> components;
  std::vector<Gate> gates;
  std::vector<Dependency> dependencies;
  Node top = 0;
  Conventions conventions;

  Node first_gate() const { return static_cast<Node>(components.size()); }
  Node size() const { return static_cast<Node>(components.size() + gates.size()); }
  bool is_gate(Node node) const { return node >= components.size(); }
  const Gate& gate(Node node) const { return gates[node - components.size()]; }
};

}  // namespace upsetmc::kernels::system
