#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "models/system/exact/diagram/decision_diagram.hpp"

namespace upsetmc::system {

struct CutSets {
  /// The most probable first, and of equal ones the smallest. Each holds components, in order.
  std::vector<std::vector<Node>> leading;
  std::optional<double> count;  ///< Of all there are, unless their order was limited.
};

struct CutSetLimits {
  std::uint64_t count = 0;
  std::optional<std::uint32_t> order;
  std::uint64_t steps = 0;
};

/// The least sets of components whose failure, while all others work, fails the system. The diagram
/// must have no modules, and `chances` holds each component's probability. Throws Unsolved.
CutSets minimal_cut_sets(const DecisionDiagram& diagram, std::span<const double> chances,
                         const CutSetLimits& limits);

}  // namespace upsetmc::system
