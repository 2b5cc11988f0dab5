#include "models/system/exact/diagram/boolean_graph.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <tuple>

namespace upsetmc::system {
namespace {

using FormulaId = BooleanGraph::Id;
using Formula = BooleanGraph::Formula;
using FormulaKind = Formula::Kind;

enum class Joint { other, any, all };

Joint joint_of(const Formula& formula) {
  if (formula.kind != FormulaKind::at_least) return Joint::other;
  if (formula.threshold == 1) return Joint::any;
  return formula.threshold == formula.operands.size() ? Joint::all : Joint::other;
}

/// Adds formulas in their simplest form, and each only once.
class GraphWriter {
 public:
  BooleanGraph graph;

  FormulaId add(Formula formula) {
    graph.formulas.push_back(std::move(formula));
    return static_cast<FormulaId>(graph.formulas.size() - 1);
  }

  FormulaId join(Joint joint, const std::vector<FormulaId>& operands) {
    std::set<FormulaId> seen;
    std::vector<FormulaId> distinct;
    for (const FormulaId id : operands) {
      if (seen.insert(id).second) distinct.push_back(id);
    }
    return gate(FormulaKind::at_least, joint == Joint::any ? 1 : distinct.size(), distinct);
  }

  FormulaId gate(FormulaKind kind, std::size_t threshold, std::vector<FormulaId> operands) {
    const std::size_t true_ones = std::erase(operands, BooleanGraph::always_true);
    std::erase(operands, BooleanGraph::never_true);
    if (kind == FormulaKind::negation) {
      if (true_ones > 0) return BooleanGraph::never_true;
      return operands.empty() ? BooleanGraph::always_true : unique(kind, 0, operands);
    }
    if (kind == FormulaKind::parity) {
      const FormulaId odd = operands.empty() ? BooleanGraph::never_true : unique(kind, 0, operands);
      return true_ones % 2 == 0 ? odd : gate(FormulaKind::negation, 0, {odd});
    }
    if (true_ones >= threshold) return BooleanGraph::always_true;
    if (operands.size() < threshold - true_ones) return BooleanGraph::never_true;
    return operands.size() == 1 ? operands[0] : unique(kind, threshold - true_ones, operands);
  }

 private:
  FormulaId unique(FormulaKind kind, std::size_t threshold,
                   const std::vector<FormulaId>& operands) {
    std::vector<FormulaId> sorted = operands;
    std::ranges::sort(sorted);
    const auto [place, added] = known_.try_emplace({kind, threshold, std::move(sorted)});
    if (added) place->second = add({kind, static_cast<std::uint32_t>(threshold), operands});
    return place->second;
  }

  std::map<std::tuple<FormulaKind, std::size_t, std::vector<FormulaId>>, FormulaId> known_;
};

/// A common cause or a dependency outside the modules becomes an "or". No trigger there is affected
/// by another, so a first pass settles the triggers and a second the rest.
BooleanGraph graph_of(const Tree& tree, const std::vector<Module>& modules) {
  GraphWriter writer;
  std::vector<FormulaId> own(tree.size(), BooleanGraph::never_true);
  std::vector<bool> in_module(tree.size());
  std::uint32_t source = 0;
  for (const Module& module : modules) {
    for (std::size_t i = 0; i < module.originals.size(); ++i) {
      if (module.inside[i]) in_module[module.originals[i]] = true;
    }
    const FormulaId bundle = writer.add({});
    for (std::uint32_t i = 0; i < module.outputs.size(); ++i) {
      own[module.originals[module.outputs[i]]] =
          writer.add({FormulaKind::input, 0, {bundle}, source, i});
    }
    ++source;
  }
  std::vector<std::vector<Node>> causes(tree.size());
  for (Node node = 0; node < tree.first_gate(); ++node) {
    if (in_module[node]) continue;
    own[node] = writer.add({.kind = FormulaKind::input, .source = source++});
    writer.graph.plain_components.push_back(node);
    for (const Node victim : tree.components[node].victims) causes[victim].push_back(node);
  }
  for (const Dependency& link : tree.dependencies) {
    if (in_module[link.trigger]) continue;
    for (const Node node : link.dependents) causes[node].push_back(link.trigger);
  }
  std::vector<FormulaId> failure = own;
  for (int pass = tree.dependencies.empty() ? 1 : 0; pass < 2; ++pass) {
    for (Node node = 0; node < tree.size(); ++node) {
      std::vector<FormulaId> reasons{own[node]};
      if (tree.is_gate(node) && !in_module[node]) {
        const Gate& gate = tree.gate(node);
        std::vector<FormulaId> operands;
        operands.reserve(gate.children.size());
        for (const Node child : gate.children) operands.push_back(failure[child]);
        const FormulaKind kind = gate.kind == GateKind::negation ? FormulaKind::negation
                                 : gate.kind == GateKind::parity ? FormulaKind::parity
                                                                 : FormulaKind::at_least;
        reasons[0] = writer.gate(kind, gate.threshold, std::move(operands));
      }
      for (const Node cause : causes[node]) reasons.push_back(failure[cause]);
      failure[node] = writer.join(Joint::any, reasons);
    }
  }
  writer.graph.root = failure[tree.top];
  return std::move(writer.graph);
}

/// Dutuit and Rauzy's test: a formula is independent if a depth-first walk visits all below it only
/// between entering it and leaving it.
void mark_independent(BooleanGraph& graph) {
  struct Visits {
    std::size_t first = 0;
    std::size_t left = 0;
    std::size_t last = 0;
    bool negates = false;
  };
  std::vector<Visits> visits(graph.formulas.size());
  std::size_t clock = visits[graph.root].first = 1;
  for (std::vector<std::pair<FormulaId, std::size_t>> path{{graph.root, 0}}; !path.empty();) {
    const FormulaId id = path.back().first;
    const std::vector<FormulaId>& operands = graph.formulas[id].operands;
    if (path.back().second == operands.size()) {
      visits[id].last = visits[id].left = ++clock;
      path.pop_back();
      continue;
    }
    const FormulaId next = operands[path.back().second++];
    visits[next].last = ++clock;
    if (visits[next].first != 0) continue;
    visits[next].first = clock;
    path.emplace_back(next, 0);
  }
  // Each entry comes to span the visits to all below it too.
  for (FormulaId id = 0; id < visits.size(); ++id) {
    Formula& formula = graph.formulas[id];
    Visits& own = visits[id];
    own.negates = formula.kind == FormulaKind::negation || formula.kind == FormulaKind::parity;
    bool enclosed = true;
    const std::size_t entered = own.first;
    for (const FormulaId operand : formula.operands) {
      const Visits& below = visits[operand];
      enclosed &= below.first > entered && below.last < own.left;
      own = {std::min(own.first, below.first), own.left, std::max(own.last, below.last),
             own.negates || below.negates};
    }
    formula.independent =
        entered != 0 && enclosed && !own.negates && formula.kind != FormulaKind::bundle;
  }
}

/// One round of merging and joining, which leaves out what the root does not reach.
class Rewriter {
 public:
  explicit Rewriter(const BooleanGraph& old)
      : formulas_(old.formulas),
        users_(formulas_.size()),
        partners_(formulas_.size()),
        new_ids_(formulas_.size()) {
    for (FormulaId id = old.root; id > BooleanGraph::always_true; --id) {
      if (id != old.root && users_[id].empty()) continue;
      for (const FormulaId operand : formulas_[id].operands) users_[operand].push_back(id);
    }
    for (FormulaId id = 0; id < old.root; ++id) {
      if (!formulas_[id].independent || shared_joint(id) == Joint::other) continue;
      partners_[id] = &by_users_[users_[id]];
      partners_[id]->push_back(id);
    }
    new_ids_[BooleanGraph::always_true] = BooleanGraph::always_true;
    for (FormulaId id = BooleanGraph::always_true + 1; id <= old.root; ++id) {
      if (id == old.root || (!users_[id].empty() && !merges(id))) new_ids_[id] = rewrite(id);
    }
    writer_.graph.root = new_ids_[old.root];
    writer_.graph.plain_components = old.plain_components;
  }

  BooleanGraph take() { return std::move(writer_.graph); }

 private:
  Joint shared_joint(FormulaId id) const {
    const Joint joint = users_[id].empty() ? Joint::other : joint_of(formulas_[users_[id][0]]);
    const auto agrees = [&](FormulaId user) { return joint_of(formulas_[user]) == joint; };
    return std::ranges::all_of(users_[id], agrees) ? joint : Joint::other;
  }

  bool merges(FormulaId id) const {
    const Joint joint = joint_of(formulas_[id]);
    return users_[id].size() == 1 && !formulas_[id].independent && joint != Joint::other &&
           joint == shared_joint(id);
  }

  std::vector<FormulaId> renumbered(std::vector<FormulaId> ids) const {
    for (FormulaId& id : ids) id = new_ids_[id];
    return ids;
  }

  FormulaId rewrite(FormulaId id) {
    Formula formula = formulas_[id];
    const Joint joint = joint_of(formula);
    if (joint == Joint::other) {
      formula.operands = renumbered(formula.operands);
      if (formula.kind <= FormulaKind::bundle) return writer_.add(formula);
      return writer_.gate(formula.kind, formula.threshold, formula.operands);
    }
    std::vector<FormulaId> operands;
    for (std::vector<FormulaId> open(formula.operands.rbegin(), formula.operands.rend());
         !open.empty();) {
      const FormulaId next = open.back();
      open.pop_back();
      if (merges(next)) {
        open.insert(open.end(), formulas_[next].operands.rbegin(), formulas_[next].operands.rend());
      } else if (partners_[next] == nullptr) {
        operands.push_back(new_ids_[next]);
      } else if (partners_[next]->front() == next) {
        operands.push_back(writer_.join(joint, renumbered(*partners_[next])));
      }
    }
    return writer_.join(joint, operands);
  }

  const std::vector<Formula>& formulas_;
  std::vector<std::vector<FormulaId>> users_;
  /// Independent formulas that stand in the same gates, all "or" or all "and".
  std::map<std::vector<FormulaId>, std::vector<FormulaId>> by_users_;
  std::vector<std::vector<FormulaId>*> partners_;
  std::vector<FormulaId> new_ids_;
  GraphWriter writer_;
};

}  // namespace

BooleanGraph simplified_graph(const Tree& tree, const std::vector<Module>& modules) {
  constexpr int rounds = 3;
  BooleanGraph graph = graph_of(tree, modules);
  mark_independent(graph);
  for (int round = 0; round < rounds; ++round) {
    graph = Rewriter(graph).take();
    mark_independent(graph);
  }
  return graph;
}

}  // namespace upsetmc::system
