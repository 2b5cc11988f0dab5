#pragma once

#include <cstdint>
#include <vector>

#include "models/system/exact/markov_chain.hpp"

namespace upsetmc::system {

inline constexpr std::size_t most_diagram_nodes = 1'000'000;
inline constexpr std::size_t most_diagram_variables = 20'000;
inline constexpr const char* smaller_diagram =
    "For an exact answer, merge the components that stand in series, or solve the subsystems "
    "apart.";

/// The reduced ordered binary decision diagram of a tree's failure, over independent sources:
/// first each module, whose outputs are adjacent variables, then each component outside them.
class DecisionDiagram {
 public:
  using Vertex = std::uint32_t;
  static constexpr Vertex works = 0;
  static constexpr Vertex fails = 1;

  /// A vertex at which a path first asks about a source.
  struct Entry {
    Vertex vertex = 0;
    std::uint32_t source = 0;
  };

  /// Throws Unsolved past the limits above.
  DecisionDiagram(const Tree& tree, const std::vector<Module>& modules);

  /// The components outside the modules, in the order of their sources.
  const std::vector<Node>& plain_components() const { return plain_components_; }
  std::size_t size() const { return vertices_.size(); }
  Vertex root() const { return root_; }
  /// Each comes after those that it leads to.
  const std::vector<Entry>& entries() const { return entries_; }
  /// Where a path leaves the entry's source when that shows `pattern`.
  Vertex follow(const Entry& entry, const Pattern& pattern) const;

 private:
  struct Test {
    std::uint32_t variable = 0;
    Vertex low = 0;
    Vertex high = 0;
  };
  struct Variable {
    std::uint32_t source = 0;
    std::uint32_t output = 0;
  };
  class Builder;

  std::vector<Node> plain_components_;
  std::vector<Variable> variables_;
  std::vector<Test> vertices_;
  std::vector<Entry> entries_;
  Vertex root_ = 0;
};

}  // namespace upsetmc::system
