#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

// A system as a fault tree: the plain description, which is all that the simulator and the exact
// solution have in common.
namespace upsetmc::kernels::system {

/// Components come first, then gates. A gate's children have lower numbers than the gate.
using Node = std::uint32_t;

/// A lifetime whose hazard changes with the component's age. Times are in hours.
struct Ageing {
  enum class Law : std::uint8_t { none, weibull, lognormal };

  Law law = Law::none;
  double shape = 1;  ///< For a log-normal law, the standard deviation of the logarithm.
  double scale = 1;  ///< For a log-normal law, the median.
  double delay = 0;  ///< No failure comes before this age.
};

/// Rates are per hour.
struct Component {
  static constexpr std::uint32_t unnoticed = ~std::uint32_t{0};

  double rate = 0;      ///< Of each phase.
  double dormancy = 1;  ///< How fast it wears while it waits as a spare, as a share.
  double repair_rate = 0;
  double coverage = 1;         ///< Its other failures go undetected and fail the whole system.
  double failed_at_start = 0;  ///< A probability.
  bool external = false;       ///< Another kernel draws its lifetime.
  /// Makes it a common cause, which fails all of these at once and is no gate's child.
  std::vector<Node> victims;
  bool recurs = false;  ///< A common cause that may strike again.

  std::uint32_t phases = 1;  ///< It fails when it has worn through them all.
  /// An inspection notices its wear once so many phases are gone, and its failure in any case.
  std::uint32_t noticed_phase = unnoticed;
  Ageing ageing;            ///< In place of `rate`.
  double exposure = 1;      ///< The probability that it wears at all.
  double repair_hours = 0;  ///< A fixed time, in place of `repair_rate`.
  /// Its repair waits for an inspection, and takes no time unless one is given.
  bool inspected = false;

  bool ages() const { return ageing.law != Ageing::Law::none; }
  bool wears() const { return rate > 0 || ages() || external; }
  bool hides_wear() const { return phases > 1 && noticed_phase > 1; }
  bool restorable() const { return repair_rate > 0 || repair_hours > 0 || inspected; }
};

enum class GateKind : std::uint8_t {
  at_least,      ///< Failed while `threshold` children are.
  priority_and,  ///< Fails once all children have, from left to right.
  priority_or,   ///< Fails with its first child, unless another came before.
  spare,         ///< Uses one child at a time, and is failed while none is to be had.
  sequence,      ///< Forbids failures out of order. Never fails, and is no gate's child.
  exclusion,     ///< Forbids a second failure. Never fails, and is no gate's child.
  negation,      ///< Failed while no child is.
  parity,        ///< Failed while an odd number of children are.
};

struct Gate {
  GateKind kind = GateKind::at_least;
  std::uint32_t threshold = 1;
  std::vector<Node> children;
  bool strict = false;  ///< A priority gate for which failures at one instant are out of order.

  bool is_restriction() const { return kind == GateKind::sequence || kind == GateKind::exclusion; }
  bool is_priority() const {
    return kind == GateKind::priority_and || kind == GateKind::priority_or;
  }
  bool negates() const { return kind == GateKind::negation || kind == GateKind::parity; }
  /// Whether its state follows from its children's alone, whatever came before.
  bool is_static() const { return kind == GateKind::at_least || negates(); }
};

/// Looks at components from time to time, and starts the repair of those in which it notices
/// something. A proof test and a scrub pass are inspections too.
struct Inspection {
  double first_hours = 0;  ///< Of one that comes exactly on time; above 0.
  double period_hours = 0;
  /// Above 0 for one that comes at Erlang times, after so many stages at `stage_rate` each.
  std::uint32_t stages = 0;
  double stage_rate = 0;
  /// Whether noticing something in one component has the wear of all of them undone.
  bool restores_all = false;
  std::vector<Node> components;  ///< In order.
};

/// When the trigger fails, one coin decides whether all the dependents follow, one at a time. They
/// count as failed for as long as the trigger is.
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
  /// A spare gate goes back to an earlier child as soon as that is to be had again. Otherwise a
  /// repaired child waits as a spare.
  bool spares_return = false;
};

/// No node that recovers is a restriction's child, a dependent gate or a cause of its own failure.
/// A tree with a gate that negates has only static gates, and no dependency or common cause.
struct Tree {
  std::vector<Component> components;
  std::vector<Gate> gates;
  std::vector<Dependency> dependencies;
  Node top = 0;
  Conventions conventions;
  std::vector<Inspection> inspections;
  bool availability = false;  ///< Whether it goes on after the top has failed.

  Node first_gate() const { return static_cast<Node>(components.size()); }
  Node size() const { return static_cast<Node>(components.size() + gates.size()); }
  /// Whether everything that happens does so at the start.
  bool is_timeless() const;
  bool is_gate(Node node) const { return node >= components.size(); }
  const Gate& gate(Node node) const { return gates[node - components.size()]; }
};

/// The nodes that may stop being failed. Those marked in `except`, if it is not empty, do not.
std::vector<bool> recovering_nodes(const Tree& tree, const std::vector<bool>& except = {});

}  // namespace upsetmc::kernels::system
