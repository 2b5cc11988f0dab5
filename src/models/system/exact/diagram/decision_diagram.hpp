#pragma once

#include <cstdint>
#include <vector>

#include "models/system/exact/diagram/vertex_table.hpp"
#include "models/system/exact/modules.hpp"

namespace upsetmc::system {

inline constexpr std::uint64_t most_diagram_steps = 24'000'000;
inline constexpr std::size_t most_diagram_nodes = 4'000'000;
inline constexpr std::size_t most_diagram_variables = 20'000;
inline constexpr const char* smaller_diagram =
    "For an exact answer, merge the components that stand in series, or solve the subsystems "
    "apart.";

/// The reduced ordered binary decision diagram of a tree's failure, over independent sources:
/// first each module, whose outputs are adjacent variables, then each component outside them. An
/// independent part of the tree has a diagram of its own, and is one variable in the one above.
class DecisionDiagram {
 public:
  static constexpr Vertex works = 0;
  static constexpr Vertex fails = 1;
  /// The source of a variable that stands for another diagram.
  static constexpr std::uint32_t nested = ~std::uint32_t{0};

  struct Variable {
    std::uint32_t source = 0;
    std::uint32_t output = 0;
    Vertex root = 0;  ///< Of a nested diagram.
  };
  /// A vertex at which a path first asks about a source.
  struct Entry {
    Vertex vertex = 0;
    std::uint32_t source = 0;
  };

  /// Throws Unsolved past the limits above.
  DecisionDiagram(const Tree& tree, const std::vector<Module>& modules);

  /// The components outside the modules, in the order of their sources.
  const std::vector<Node>& plain_components() const { return plain_components_; }
  std::size_t size() const { return tests_.size(); }
  Vertex root() const { return root_; }
  const VertexTest& test(Vertex vertex) const { return tests_[vertex]; }
  /// Along any path the variables' numbers rise.
  const std::vector<Variable>& variables() const { return variables_; }
  /// Each comes after those that it leads to, and after those of a diagram that it asks about.
  const std::vector<Entry>& entries() const { return entries_; }
  /// Where a path leaves the entry's source when that shows `pattern`.
  Vertex follow(const Entry& entry, const Pattern& pattern) const;

 private:
  /// Copies what `root` reaches, whose variables are the last ones from `first_variable` on.
  Vertex adopt(const VertexTable& table, Vertex root, std::uint32_t first_variable);

  std::vector<Node> plain_components_;
  std::vector<Variable> variables_;
  std::vector<VertexTest> tests_{{VertexTest::no_variable, works, works},
                                 {VertexTest::no_variable, fails, fails}};
  std::vector<Entry> entries_;
  Vertex root_ = 0;
};

}  // namespace upsetmc::system
