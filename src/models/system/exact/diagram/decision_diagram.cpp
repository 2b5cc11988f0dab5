#include "models/system/exact/diagram/decision_diagram.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "models/system/exact/diagram/variable_orders.hpp"

namespace upsetmc::system {
namespace {

/// Bryant's if-then-else construction of one formula's diagram, in one order of its leaves.
class DiagramAttempt {
 public:
  DiagramAttempt(const BooleanGraph& graph, const FormulaScope& scope,
                 std::vector<std::size_t> order)
      : graph_(&graph), scope_(&scope), order_(std::move(order)), values_(scope.members.size()) {
    for (std::uint32_t variable = 0; variable < order_.size(); ++variable) {
      values_[order_[variable]] = table_.vertex({variable, no, yes});
    }
  }

  /// Goes on until it has taken so many steps in all. True once it is done.
  bool resume(std::uint64_t steps) {
    table_.allow_steps(steps);
    try {
      for (; done_ < values_.size(); ++done_) {
        if (!scope_->is_leaf(done_)) values_[done_] = combine(done_);
      }
    } catch (const VertexTable::OutOfSteps&) {
      return false;
    }
    return true;
  }

  std::size_t formulas_done() const { return done_; }
  const std::vector<std::size_t>& order() const { return order_; }
  const VertexTable& table() const { return table_; }
  Vertex root() const { return values_.back(); }

 private:
  static constexpr Vertex no = DecisionDiagram::works;
  static constexpr Vertex yes = DecisionDiagram::fails;

  Vertex choose(Vertex condition, Vertex then, Vertex otherwise) {
    if (then == condition) then = yes;
    if (otherwise == condition) otherwise = no;
    if (condition == yes || then == otherwise) return then;
    if (condition == no) return otherwise;
    if (then == yes && otherwise == no) return condition;
    // "And" and "or" are remembered one way round.
    if (otherwise == no && then < condition) std::swap(then, condition);
    if (then == yes && otherwise < condition) std::swap(otherwise, condition);
    return table_.recall({condition, then, otherwise}, [&] {
      const VertexTest a = table_[condition];
      const VertexTest b = table_[then];
      const VertexTest c = table_[otherwise];
      const std::uint32_t first = std::min({a.variable, b.variable, c.variable});
      const auto side = [&](Vertex VertexTest::*branch) {
        return choose(a.variable == first ? a.*branch : condition,
                      b.variable == first ? b.*branch : then,
                      c.variable == first ? c.*branch : otherwise);
      };
      const Vertex low = side(&VertexTest::low);
      const Vertex high = side(&VertexTest::high);
      return low == high ? low : table_.vertex({first, low, high});
    });
  }

  Vertex at_least(std::size_t threshold, const std::vector<Vertex>& inputs) {
    // failing[k]: at least k of the inputs from i on have failed.
    std::vector<Vertex> failing(threshold + 1, no);
    failing[0] = yes;
    for (std::size_t i = inputs.size(); i-- > 0;) {
      const std::size_t least = threshold > i ? threshold - i : 1;
      for (std::size_t k = std::min(threshold, inputs.size() - i); k >= least; --k) {
        failing[k] = choose(inputs[i], failing[k - 1], failing[k]);
      }
    }
    return failing.back();
  }

  Vertex combine(std::size_t place) {
    using Kind = BooleanGraph::Formula::Kind;
    const BooleanGraph::Formula& formula = graph_->formulas[scope_->members[place]];
    std::vector<Vertex> inputs;
    for (const std::size_t operand : scope_->operands[place]) inputs.push_back(values_[operand]);
    std::ranges::stable_sort(inputs, {}, [&](Vertex input) { return table_[input].variable; });
    if (formula.kind == Kind::at_least) return at_least(formula.threshold, inputs);
    if (formula.kind == Kind::negation) return choose(at_least(1, inputs), no, yes);
    Vertex odd = no;
    for (std::size_t i = inputs.size(); i-- > 0;)
      odd = choose(inputs[i], choose(odd, no, yes), odd);
    return odd;
  }

  const BooleanGraph* graph_;
  const FormulaScope* scope_;
  std::vector<std::size_t> order_;
  VertexTable table_;
  std::vector<Vertex> values_;
  std::size_t done_ = 0;
};

/// The orders take turns, on an allowance that grows, until one is done. Past a size at which that
/// begins to cost, only the two that have come furthest go on.
DiagramAttempt first_to_finish(const BooleanGraph& graph, const FormulaScope& scope,
                               std::uint64_t& steps_left) {
  constexpr std::uint64_t small = 100'000;
  std::vector<DiagramAttempt> attempts;
  for (auto& order : variable_orders(graph, scope))
    attempts.emplace_back(graph, scope, std::move(order));
  for (std::uint64_t allowance = 1000;; allowance += allowance / 2) {
    for (DiagramAttempt& attempt : attempts) {
      const std::uint64_t before = attempt.table().steps();
      const bool done = attempt.resume(std::min(allowance, before + steps_left));
      steps_left -= std::min(attempt.table().steps() - before, steps_left);
      if (done) return std::move(attempt);
      if (steps_left > 0) continue;
      throw Unsolved("the decision diagram takes more than " + readable_count(most_diagram_steps) +
                         " steps to build",
                     smaller_diagram);
    }
    if (allowance < small || attempts.size() <= 2) continue;
    std::ranges::stable_sort(attempts, std::greater(), &DiagramAttempt::formulas_done);
    attempts.pop_back();
  }
}

}  // namespace

DecisionDiagram::DecisionDiagram(const Tree& tree, const std::vector<Module>& modules) {
  using Kind = BooleanGraph::Formula::Kind;
  BooleanGraph graph = simplified_graph(tree, modules);
  plain_components_ = std::move(graph.plain_components);
  const auto inputs = std::ranges::count(graph.formulas, Kind::input, &BooleanGraph::Formula::kind);
  if (static_cast<std::size_t>(inputs) > most_diagram_variables) {
    throw Unsolved("the decision diagram has more than " + readable_count(most_diagram_variables) +
                       " variables",
                   smaller_diagram);
  }
  std::vector<Vertex> roots(graph.formulas.size(), works);
  roots[BooleanGraph::always_true] = fails;
  std::uint64_t steps_left = most_diagram_steps;
  for (BooleanGraph::Id id = BooleanGraph::always_true + 1; id <= graph.root; ++id) {
    const BooleanGraph::Formula& formula = graph.formulas[id];
    if (id != graph.root && (!formula.independent || formula.kind == Kind::input)) continue;
    const FormulaScope scope(graph, id);
    const DiagramAttempt attempt = first_to_finish(graph, scope, steps_left);
    const auto first_variable = static_cast<std::uint32_t>(variables_.size());
    for (const std::size_t place : attempt.order()) {
      const BooleanGraph::Formula& leaf = graph.formulas[scope.members[place]];
      variables_.push_back(leaf.kind == Kind::input
                               ? Variable{leaf.source, leaf.output}
                               : Variable{nested, 0, roots[scope.members[place]]});
    }
    roots[id] = adopt(attempt.table(), attempt.root(), first_variable);
  }
  root_ = roots[graph.root];
}

Vertex DecisionDiagram::adopt(const VertexTable& table, Vertex root, std::uint32_t first_variable) {
  if (root <= fails) return root;
  const auto source = [&](Vertex v) {
    return v <= fails ? nested : variables_[first_variable + table[v].variable].source;
  };
  std::vector<bool> reached(root + 1);
  std::vector<bool> entered(root + 1);
  reached[root] = entered[root] = true;
  for (Vertex v = root; v > fails; --v) {
    if (!reached[v]) continue;
    for (const Vertex next : {table[v].low, table[v].high}) {
      reached[next] = true;
      if (source(v) == nested || source(next) != source(v)) entered[next] = true;
    }
  }
  std::vector<Vertex> kept(root + 1);
  kept[fails] = fails;
  for (Vertex v = fails + 1; v <= root; ++v) {
    if (!reached[v]) continue;
    kept[v] = static_cast<Vertex>(tests_.size());
    tests_.push_back({first_variable + table[v].variable, kept[table[v].low], kept[table[v].high]});
    if (entered[v]) entries_.push_back({kept[v], source(v)});
  }
  if (tests_.size() > most_diagram_nodes) {
    throw Unsolved(
        "the decision diagram has more than " + readable_count(most_diagram_nodes) + " nodes",
        smaller_diagram);
  }
  return kept[root];
}

Vertex DecisionDiagram::follow(const Entry& entry, const Pattern& pattern) const {
  Vertex at = entry.vertex;
  while (at > fails && variables_[tests_[at].variable].source == entry.source) {
    const VertexTest& test = tests_[at];
    at = pattern[variables_[test.variable].output] ? test.high : test.low;
  }
  return at;
}

}  // namespace upsetmc::system
