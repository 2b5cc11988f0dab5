#pragma once

#include <cstdint>
#include <vector>

#include "models/system/exact/modules.hpp"

namespace upsetmc::system {

/// The static part of a tree, as formulas over the outputs of independent sources: first each
/// module, then each component outside them. A formula comes after its operands.
struct BooleanGraph {
  using Id = std::uint32_t;
  static constexpr Id never_true = 0;
  static constexpr Id always_true = 1;

  struct Formula {
    /// A `bundle` has no value. It is the operand of the inputs of one source, and ties them
    /// together.
    enum class Kind : std::uint8_t { input, bundle, at_least, negation, parity };

    Kind kind = Kind::bundle;
    std::uint32_t threshold = 0;
    std::vector<Id> operands;
    std::uint32_t source = 0;
    std::uint32_t output = 0;
    /// Whether it has no negation in it, and shares nothing with the rest. It then gets a diagram
    /// of its own, and is one variable in the diagram above.
    bool independent = false;
  };

  std::vector<Formula> formulas{2};
  Id root = never_true;
  std::vector<Node> plain_components;  ///< In the order of their sources.
};

/// The tree's failure, with constants worked out, nested gates of one kind merged, inputs that
/// always stand together joined, and the independent formulas marked.
BooleanGraph simplified_graph(const Tree& tree, const std::vector<Module>& modules);

}  // namespace upsetmc::system
