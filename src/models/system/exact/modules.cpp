#include "models/system/exact/modules.hpp"

#include <algorithm>
#include <array>
#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <optional>
#include <set>
#include <tuple>

#include "base/text.hpp"

namespace upsetmc::system {
namespace {

/// Each module holds the gates above it, so in a deep tree their total grows as its square.
constexpr std::size_t most_module_nodes = 2'000'000;

/// Sorts a tree's nodes into the static rest and groups that must share a chain.
class Grouping {
 public:
  Grouping(const Tree& tree, Question question)
      : tree_(tree), sets_(tree.size()), grouped_(tree.size()), fatal_(tree.size()) {
    fatal_[tree.top] = question == Question::first_failure;
    for (Node node = tree.size(); node-- > tree.first_gate();) {
      const Gate& gate = tree.gate(node);
      if (!fatal_[node] || gate.kind != GateKind::at_least || gate.threshold > 1) continue;
      for (const Node child : gate.children) fatal_[child] = true;
    }
    group_what_has_a_memory(question);
    group_inspected();
    while (group_links()) {
    }
    close_upwards();
  }

  bool grouped(Node node) const { return grouped_[node]; }
  /// Whether it is in series with the top, so that its failure ends the trial.
  bool fatal(Node node) const { return fatal_[node]; }
  std::vector<std::vector<Node>> groups() {
    std::map<std::size_t, std::vector<Node>> by_leader;
    for (Node node = 0; node < tree_.size(); ++node) {
      if (grouped_[node]) by_leader[sets_.find_set(node)].push_back(node);
    }
    std::vector<std::vector<Node>> all;
    all.reserve(by_leader.size());
    for (auto& [leader, members] : by_leader) all.push_back(std::move(members));
    return all;
  }

 private:
  /// Adds `node` and all below it to the group of `leader`.
  void absorb(Node node, Node leader) {
    for (std::vector<Node> open{node}; !open.empty();) {
      const Node next = open.back();
      open.pop_back();
      sets_.union_set(next, leader);
      if (grouped_[next]) continue;
      grouped_[next] = true;
      if (!tree_.is_gate(next)) continue;
      open.insert(open.end(), tree_.gate(next).children.begin(), tree_.gate(next).children.end());
    }
  }

  /// A dynamic gate has a memory, and so has a component in phases. The first failure also depends
  /// on the past of a gate that can see a child come back, and availability on that of a component
  /// that can come back.
  void group_what_has_a_memory(Question question) {
    const bool first_failure = question == Question::first_failure;
    const std::vector<bool> recovers = recovering_nodes(tree_);
    const std::vector<bool> comes_back = recovering_nodes(tree_, fatal_);
    for (Node node = 0; node < tree_.first_gate(); ++node) {
      const Component& part = tree_.components[node];
      if (part.phases > 1 || (!first_failure && part.restorable())) absorb(node, node);
    }
    for (Node node = tree_.first_gate(); node < tree_.size(); ++node) {
      const Gate& gate = tree_.gate(node);
      const bool sees_repair =
          (gate.negates() && recovers[node]) ||
          std::ranges::any_of(gate.children, [&](Node child) -> bool { return comes_back[child]; });
      if ((first_failure && sees_repair) || !gate.is_static()) absorb(node, node);
    }
  }

  /// An inspection at fixed times that treats each component on its own merits ties none together.
  void group_inspected() {
    for (const Inspection& inspection : tree_.inspections) {
      if (inspection.stages == 0 && !passes_on_findings(tree_, inspection)) continue;
      std::optional<Node> leader;
      for (const Node node : inspection.components) {
        if (fatal_[node] && tree_.components[node].phases == 1) continue;
        leader = leader.value_or(node);
        absorb(node, *leader);
      }
    }
  }

  /// A gate that reads one group alone joins it. That costs no state, leaves fewer outputs, and
  /// lets the chain forget what lies below a gate that can no longer fail.
  void close_upwards() {
    std::vector<bool> dependent(tree_.size());
    for (const Dependency& link : tree_.dependencies) {
      for (const Node node : link.dependents) dependent[node] = true;
    }
    for (Node node = tree_.first_gate(); node < tree_.size(); ++node) {
      const std::vector<Node>& children = tree_.gate(node).children;
      const auto with_first = [&](Node child) {
        return grouped_[child] && sets_.find_set(child) == sets_.find_set(children[0]);
      };
      if (grouped_[node] || dependent[node] || children.empty()) continue;
      if (std::ranges::all_of(children, with_first)) absorb(node, children[0]);
    }
  }

  /// A common cause or a dependency is a plain "or" in the diagram unless the order of events
  /// matters to what it touches. True if any had to join a group.
  bool group_links() {
    std::vector<bool> unsteady = grouped_;
    for (const Dependency& link : tree_.dependencies) {
      for (const Node node : link.dependents) unsteady[node] = true;
    }
    for (Node node = tree_.first_gate(); node < tree_.size(); ++node) {
      for (const Node child : tree_.gate(node).children) {
        if (unsteady[child]) unsteady[node] = true;
      }
    }
    const std::vector<bool> before = grouped_;
    const auto join = [&](Node source, const std::vector<Node>& targets, bool needed) {
      const auto needs_chain = [&](Node node) {
        return grouped_[node] ||
               (!tree_.is_gate(node) && tree_.components[node].coverage < 1 && !fatal_[node]);
      };
      if (!needed && std::ranges::none_of(targets, needs_chain)) return;
      absorb(source, source);
      for (const Node node : targets) absorb(node, source);
    };
    for (const Dependency& link : tree_.dependencies) {
      join(link.trigger, link.dependents, link.probability < 1 || unsteady[link.trigger]);
    }
    for (Node node = 0; node < tree_.first_gate(); ++node) {
      join(node, tree_.components[node].victims, false);
    }
    return grouped_ != before;
  }

  const Tree& tree_;
  boost::disjoint_sets_with_storage<> sets_;
  std::vector<bool> grouped_;
  std::vector<bool> fatal_;
};

struct Duty {
  bool reserve = false;    ///< Somewhere below a spare gate.
  bool called_on = false;  ///< By the top, or by a spare gate that is active from the start.
  bool by_plain_gate = false;
};

std::vector<Duty> duties(const Tree& tree, const std::vector<std::vector<Node>>& parents) {
  std::vector<Duty> all(tree.size());
  for (Node node = tree.size(); node-- > 0;) {
    Duty& duty = all[node];
    duty.called_on = duty.by_plain_gate = node == tree.top;
    for (const Node parent : parents[node]) {
      const Gate& gate = tree.gate(parent);
      const Duty& above = all[parent];
      if (gate.kind == GateKind::spare) {
        duty.reserve = true;
        duty.called_on |= gate.children[0] == node && (above.called_on || !above.reserve);
      } else {
        duty.reserve |= above.reserve;
        duty.called_on |= above.called_on;
        duty.by_plain_gate |= above.by_plain_gate;
      }
    }
  }
  return all;
}

Module cut_out(const Tree& tree, const std::vector<Node>& members, const Grouping& grouping,
               const std::vector<std::vector<Node>>& parents, const std::vector<Duty>& duty,
               Question question) {
  Module module;
  module.tree.availability = question == Question::availability;
  std::set<Node> scope(members.begin(), members.end());
  for (const Node node : scope) scope.insert(parents[node].begin(), parents[node].end());
  module.originals.assign(scope.begin(), scope.end());
  const auto local = [&](Node node) {
    return static_cast<Node>(std::ranges::lower_bound(module.originals, node) -
                             module.originals.begin());
  };
  const auto renumber = [&](std::vector<Node>& nodes) {
    for (Node& node : nodes) node = local(node);
  };
  for (const Node node : module.originals) {
    module.inside.push_back(grouping.grouped(node));
    module.active_at_start.push_back(duty[node].called_on || !duty[node].reserve);
    module.always_on.push_back(duty[node].by_plain_gate || !duty[node].reserve);
    module.below_spare.push_back(duty[node].reserve);
    if (!tree.is_gate(node)) {
      renumber(module.tree.components.emplace_back(tree.components[node]).victims);
    } else if (grouping.grouped(node)) {
      renumber(module.tree.gates.emplace_back(tree.gate(node)).children);
    } else {
      const bool decides = !module.tree.availability && !tree.gate(node).negates();
      module.tree.gates.push_back(
          {GateKind::at_least, decides ? tree.gate(node).threshold : tree.size()});
    }
  }
  for (const Node node : module.originals) {
    bool read_outside = node == tree.top;
    for (const Node parent : parents[node]) {
      if (grouping.grouped(parent)) continue;
      module.tree.gates[local(parent) - module.tree.first_gate()].children.push_back(local(node));
      read_outside = true;
    }
    if (read_outside && grouping.grouped(node) && !grouping.fatal(node)) {
      module.outputs.push_back(local(node));
    }
  }
  for (const Dependency& link : tree.dependencies) {
    if (!std::ranges::binary_search(members, link.trigger)) continue;
    Dependency& copy = module.tree.dependencies.emplace_back(link);
    copy.trigger = local(link.trigger);
    renumber(copy.dependents);
  }
  for (const Inspection& inspection : tree.inspections) {
    std::vector<Node> seen;
    std::ranges::copy_if(members, std::back_inserter(seen), [&](Node node) {
      return std::ranges::binary_search(inspection.components, node);
    });
    if (seen.empty()) continue;
    renumber(seen);
    module.tree.inspections.emplace_back(inspection).components = std::move(seen);
  }
  module.tree.top = local(tree.top);
  module.tree.conventions = tree.conventions;
  return module;
}

}  // namespace

bool passes_on_findings(const Tree& tree, const Inspection& inspection) {
  return inspection.restores_all && std::ranges::any_of(inspection.components, [&](Node node) {
           return tree.components[node].hides_wear();
         });
}

std::vector<std::vector<Node>> parents_in(const Tree& tree) {
  std::vector<std::vector<Node>> parents(tree.size());
  for (Node node = tree.first_gate(); node < tree.size(); ++node) {
    for (const Node child : tree.gate(node).children) parents[child].push_back(node);
  }
  return parents;
}

std::vector<Module> find_modules(const Tree& tree, Question question) {
  Grouping grouping(tree, question);
  const auto parents = parents_in(tree);
  const std::vector<Duty> duty = duties(tree, parents);
  std::vector<Module> modules;
  std::size_t nodes = 0;
  for (const std::vector<Node>& members : grouping.groups()) {
    Module module = cut_out(tree, members, grouping, parents, duty, question);
    if (!std::ranges::binary_search(module.originals, tree.top)) continue;
    nodes += modules.emplace_back(std::move(module)).tree.size();
    if (nodes > most_module_nodes) {
      throw Unsolved("the Markov chains span more than " + readable_count(most_module_nodes) +
                         " components and gates, counting the gates above each",
                     "To get one, merge the gates that stand in a row above them.");
    }
  }
  return modules;
}

std::vector<std::vector<Node>> module_members(const Tree& tree) {
  return Grouping(tree, Question::first_failure).groups();
}

std::vector<Node> first_twins(const Module& module) {
  const Tree& tree = module.tree;
  // Twins stand in the same gates, causes and dependencies, none of which tells them apart.
  std::vector<std::vector<Node>> places = parents_in(tree);
  std::vector<bool> unique(tree.size());
  for (Node node = 0; node < tree.size(); ++node) {
    if (!tree.is_gate(node)) {
      for (const Node victim : tree.components[node].victims) places[victim].push_back(node);
      if (!tree.components[node].victims.empty()) unique[node] = true;
    } else if (!tree.gate(node).is_static()) {
      for (const Node child : tree.gate(node).children) unique[child] = true;
    }
  }
  for (const Dependency& link : tree.dependencies) {
    unique[link.trigger] = true;
    for (const Node node : link.dependents) unique[node] = true;
  }
  for (Node i = 0; i < tree.inspections.size(); ++i) {
    for (const Node node : tree.inspections[i].components) places[node].push_back(tree.size() + i);
  }
  unique[tree.top] = true;
  std::map<std::tuple<std::vector<Node>, std::array<double, 6>, Node, Node>, Node> kinds;
  std::vector<Node> twins(tree.first_gate());
  for (Node node = 0; node < twins.size(); ++node) {
    const Component& part = tree.components[node];
    const auto kind = std::tuple(places[node],
                                 std::array{part.rate, part.dormancy, part.repair_rate,
                                            part.coverage, part.failed_at_start, part.exposure},
                                 part.phases, part.noticed_phase);
    twins[node] = unique[node] ? node : kinds.emplace(kind, node).first->second;
  }
  return twins;
}

}  // namespace upsetmc::system
