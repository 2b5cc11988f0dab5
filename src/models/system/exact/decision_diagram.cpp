#include "models/system/exact/decision_diagram.hpp"

#include <algorithm>
#include <array>
#include <boost/functional/hash.hpp>
#include <limits>
#include <unordered_map>

#include "base/text.hpp"

namespace upsetmc::system {

/// Bryant's if-then-else construction. The libraries that do this keep one global diagram, while
/// the cases of a sweep are solved on several threads.
class DecisionDiagram::Builder {
 public:
  Builder(const Tree& tree, const std::vector<Module>& modules, DecisionDiagram& diagram)
      : tree_(tree),
        modules_(modules),
        diagram_(diagram),
        source_of_(tree.size(), none),
        causes_(tree.size()),
        failure_of_(tree.size(), works) {
    for (std::uint32_t i = 0; i < modules.size(); ++i) {
      for (std::size_t k = 0; k < modules[i].originals.size(); ++k) {
        if (modules[i].inside[k]) source_of_[modules[i].originals[k]] = i;
      }
    }
    for (Node node = 0; node < tree.first_gate(); ++node) {
      if (in_module(node)) continue;
      source_of_[node] = static_cast<std::uint32_t>(modules.size() + plain().size());
      plain().push_back(node);
      for (const Node victim : tree.components[node].victims) causes_[victim].push_back(node);
    }
    for (const Dependency& link : tree.dependencies) {
      if (in_module(link.trigger)) continue;
      for (const Node node : link.dependents) causes_[node].push_back(link.trigger);
    }
  }

  void build() {
    for (const Node node : number_variables()) {
      Vertex& failure = failure_of_[node];
      if (tree_.is_gate(node)) failure = at_least(tree_.gate(node));
      for (const Node cause : causes_[node]) failure = choose(failure_of_[cause], fails, failure);
    }
    keep_what_is_reached(failure_of_[tree_.top]);
  }

 private:
  using Triple = std::array<std::uint32_t, 3>;
  using Memo = std::unordered_map<Triple, Vertex, boost::hash<Triple>>;
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  std::vector<Node>& plain() { return diagram_.plain_components_; }
  bool in_module(Node node) const { return source_of_[node] < modules_.size(); }

  void add_variable(Node node, std::uint32_t output) {
    if (diagram_.variables_.size() == most_diagram_variables) {
      throw Unsolved("the decision diagram has more than " +
                         readable_count(most_diagram_variables) + " variables",
                     smaller_diagram);
    }
    failure_of_[node] =
        vertex(static_cast<std::uint32_t>(diagram_.variables_.size()), works, fails);
    diagram_.variables_.push_back({source_of_[node], output});
  }

  /// Depth first, which keeps together what is close in the tree; a gate's own components come
  /// before its gates, so that each step of a long chain of gates adds to the front. Returns the
  /// nodes outside the modules, each after those that it depends on.
  std::vector<Node> number_variables() {
    std::vector<Node> order;
    std::vector<bool> seen(tree_.size());
    std::vector<bool> module_seen(modules_.size());
    std::vector<std::pair<Node, bool>> open{{tree_.top, false}};
    while (!open.empty()) {
      const auto [node, finished] = open.back();
      open.pop_back();
      if (finished) order.push_back(node);
      if (seen[node]) continue;
      seen[node] = true;
      if (in_module(node)) {
        if (module_seen[source_of_[node]]) continue;
        module_seen[source_of_[node]] = true;
        const Module& module = modules_[source_of_[node]];
        for (std::uint32_t i = 0; i < module.outputs.size(); ++i) {
          add_variable(module.originals[module.outputs[i]], i);
        }
        continue;
      }
      open.emplace_back(node, true);
      std::vector<Node> inputs = causes_[node];
      if (tree_.is_gate(node)) {
        std::ranges::copy(tree_.gate(node).children, std::back_inserter(inputs));
      } else {
        add_variable(node, 0);
      }
      std::ranges::stable_sort(inputs, {}, [&](Node input) { return tree_.is_gate(input); });
      for (std::size_t i = inputs.size(); i-- > 0;) open.emplace_back(inputs[i], false);
    }
    return order;
  }

  Vertex vertex(std::uint32_t variable, Vertex low, Vertex high) {
    if (low == high) return low;
    const auto [place, added] = unique_.try_emplace({variable, low, high}, tests_.size());
    if (added) tests_.push_back({variable, low, high});
    return place->second;
  }

  Vertex choose(Vertex condition, Vertex then, Vertex otherwise) {
    if (condition == fails || then == otherwise) return then;
    if (condition == works) return otherwise;
    if (then == fails && otherwise == works) return condition;
    const Triple key{condition, then, otherwise};
    if (const auto known = chosen_.find(key); known != chosen_.end()) return known->second;
    const std::uint32_t first =
        std::min({tests_[condition].variable, tests_[then].variable, tests_[otherwise].variable});
    const auto side = [&](Vertex Test::*branch) {
      const auto given = [&](Vertex v) {
        return tests_[v].variable == first ? tests_[v].*branch : v;
      };
      return choose(given(condition), given(then), given(otherwise));
    };
    const Vertex low = side(&Test::low);
    const Vertex result = vertex(first, low, side(&Test::high));
    chosen_.emplace(key, result);
    if (chosen_.size() > most_diagram_nodes) {
      throw Unsolved(
          "the decision diagram has more than " + readable_count(most_diagram_nodes) + " nodes",
          smaller_diagram);
    }
    return result;
  }

  Vertex at_least(const Gate& gate) {
    std::vector<Vertex> inputs;
    inputs.reserve(gate.children.size());
    for (const Node child : gate.children) inputs.push_back(failure_of_[child]);
    std::ranges::stable_sort(inputs, {}, [&](Vertex input) { return tests_[input].variable; });
    // failing[k]: at least k of the inputs from i on have failed.
    std::vector<Vertex> failing(gate.threshold + 1, works);
    failing[0] = fails;
    for (std::size_t i = inputs.size(); i-- > 0;) {
      const std::size_t least = gate.threshold > i ? gate.threshold - i : 1;
      for (auto k = std::min<std::size_t>(gate.threshold, inputs.size() - i); k >= least; --k) {
        failing[k] = choose(inputs[i], failing[k - 1], failing[k]);
      }
    }
    return failing.back();
  }

  void keep_what_is_reached(Vertex root) {
    std::vector<bool> reached(tests_.size());
    std::vector<bool> entered(tests_.size());
    const auto source = [&](Vertex v) {
      return v <= fails ? none : diagram_.variables_[tests_[v].variable].source;
    };
    reached[works] = reached[fails] = reached[root] = entered[root] = true;
    for (Vertex v = root; v > fails; --v) {
      if (!reached[v]) continue;
      for (const Vertex next : {tests_[v].low, tests_[v].high}) {
        reached[next] = true;
        if (source(next) != source(v)) entered[next] = true;
      }
    }
    std::vector<Vertex> kept(tests_.size());
    for (Vertex v = 0; v < tests_.size(); ++v) {
      if (!reached[v]) continue;
      kept[v] = static_cast<Vertex>(diagram_.vertices_.size());
      diagram_.vertices_.push_back({tests_[v].variable, kept[tests_[v].low], kept[tests_[v].high]});
      if (v > fails && entered[v]) diagram_.entries_.push_back({kept[v], source(v)});
    }
    diagram_.root_ = kept[root];
  }

  const Tree& tree_;
  const std::vector<Module>& modules_;
  DecisionDiagram& diagram_;
  std::vector<std::uint32_t> source_of_;
  std::vector<std::vector<Node>> causes_;
  std::vector<Vertex> failure_of_;
  std::vector<Test> tests_{{none, works, works}, {none, fails, fails}};
  Memo unique_;
  Memo chosen_;
};

DecisionDiagram::DecisionDiagram(const Tree& tree, const std::vector<Module>& modules) {
  Builder(tree, modules, *this).build();
}

DecisionDiagram::Vertex DecisionDiagram::follow(const Entry& entry, const Pattern& pattern) const {
  Vertex at = entry.vertex;
  while (at > fails && variables_[vertices_[at].variable].source == entry.source) {
    const Test& test = vertices_[at];
    at = pattern[variables_[test.variable].output] ? test.high : test.low;
  }
  return at;
}

}  // namespace upsetmc::system
