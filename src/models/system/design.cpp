#include "models/system/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "base/text.hpp"
#include "models/system/read/design_checks.hpp"

namespace upsetmc::system {
namespace {

using Role = Element::Role;

/// A draft with numbers in place of names.
class Graph {
 public:
  explicit Graph(const Draft& draft) : elements_(draft.elements), links_(elements_.size()) {
    for (std::size_t i = 0; i < elements_.size(); ++i) {
      const auto [place, added] = numbers_.emplace(elements_[i].name, i);
      if (added) continue;
      throw InputError(elements_[i].origin,
                       fmt::format("{} is defined twice, first at line {}", name_of(i),
                                   elements_[place->second].origin.line),
                       "rename or remove one");
    }
    top_ = find(draft.top, draft.top_origin);
    require_event(top_, draft.top_origin, "the top event");
    for (std::size_t i = 0; i < elements_.size(); ++i) link(i);
  }

  std::size_t top() const { return top_; }
  const std::vector<std::size_t>& links(std::size_t element) const { return links_[element]; }
  /// Children first, depth first from the top and from left to right. Refuses a cycle.
  std::vector<std::size_t> gates_in_order() const;
  std::vector<bool> what_affects_top() const;
  bool overlooks_wear(std::size_t inspection) const;
  /// An event that the inspection does not list, below a gate that it does.
  std::optional<std::size_t> unlisted_event(std::size_t inspection) const;

 private:
  std::string name_of(std::size_t i) const { return in_quotes(shown_name(elements_[i].name)); }
  bool is_gate(std::size_t i) const { return elements_[i].role == Role::gate; }
  bool is_restriction(std::size_t i) const {
    return is_gate(i) && Gate{elements_[i].kind}.is_restriction();
  }
  std::size_t find(const std::string& name, const Origin& origin) const;
  void require_event(std::size_t i, const Origin& origin, const std::string& use) const;
  void link(std::size_t i);

  const std::vector<Element>& elements_;
  std::unordered_map<std::string_view, std::size_t> numbers_;
  std::vector<std::vector<std::size_t>> links_;
  std::size_t top_ = 0;
};

std::size_t Graph::find(const std::string& name, const Origin& origin) const {
  if (const auto place = numbers_.find(name); place != numbers_.end()) return place->second;
  constexpr std::size_t longest_compared = 100;
  std::vector<std::string> known;
  for (const Element& element : elements_) {
    if (element.name.starts_with(Element::unnamed)) continue;
    if (std::max(name.size(), element.name.size()) <= longest_compared) {
      known.push_back(element.name);
    }
  }
  const auto guess = nearest(name, known);
  throw InputError(origin, in_quotes(name) + " is not defined",
                   guess ? "define it, or did you mean " + in_quotes(*guess) + "?" : "define it");
}

void Graph::require_event(std::size_t i, const Origin& origin, const std::string& use) const {
  const Element& element = elements_[i];
  const char* what = nullptr;
  if (element.role == Role::dependency) what = "a dependency";
  if (element.role == Role::inspection) what = "an inspection";
  if (is_restriction(i)) what = "a seq or mutex, which never fails,";
  if (element.role == Role::component && !element.refers_to.empty()) what = "a common cause";
  if (what == nullptr) return;
  throw InputError(origin, fmt::format("{} is {} and cannot be {}", name_of(i), what, use),
                   "name a component or a gate there; this one acts without being named");
}

void Graph::link(std::size_t i) {
  const Element& element = elements_[i];
  const bool repeats_matter =
      is_gate(i) && (element.kind != GateKind::at_least || element.threshold > 1);
  std::set<std::size_t> seen;
  for (const std::string& name : element.refers_to) {
    const std::size_t other = find(name, element.origin);
    if (is_gate(i) && elements_[other].role == Role::dependency) continue;
    require_event(other, element.origin, "an input of " + name_of(i));
    if (seen.insert(other).second) {
      links_[i].push_back(other);
    } else if (repeats_matter) {
      throw InputError(element.origin, name_of(i) + " lists " + name_of(other) + " twice",
                       "list it once");
    }
  }
  if (is_gate(i) && !element.constant &&
      links_[i].size() < std::max<std::size_t>(element.threshold, 1)) {
    throw InputError(element.origin, name_of(i) + " has too few children that can fail",
                     "add a child; a dependency does not count as one");
  }
}

std::vector<std::size_t> Graph::gates_in_order() const {
  enum class Visit { none, open, done };
  std::vector<Visit> visits(elements_.size(), Visit::none);
  std::vector<std::size_t> order;
  std::vector<std::pair<std::size_t, std::size_t>> path;  // Each gate with its next child.
  for (std::size_t n = 0; n <= elements_.size(); ++n) {
    const std::size_t root = n == 0 ? top_ : n - 1;
    if (is_gate(root) && visits[root] == Visit::none) path.emplace_back(root, 0);
    while (!path.empty()) {
      const std::size_t gate = path.back().first;
      visits[gate] = Visit::open;
      if (path.back().second == links_[gate].size()) {
        visits[gate] = Visit::done;
        order.push_back(gate);
        path.pop_back();
        continue;
      }
      const std::size_t child = links_[gate][path.back().second++];
      if (visits[child] == Visit::open) {
        std::vector<std::string> loop;
        for (const auto& step : path) {
          if (!loop.empty() || step.first == child) loop.push_back(name_of(step.first));
        }
        throw InputError(elements_[gate].origin,
                         name_of(child) + " contains itself: a cycle of " + listed(loop, "and", 8),
                         "break the cycle");
      }
      if (is_gate(child) && visits[child] == Visit::none) path.emplace_back(child, 0);
    }
  }
  return order;
}

bool Graph::overlooks_wear(std::size_t inspection) const {
  return std::ranges::any_of(links_[inspection],
                             [&](std::size_t i) { return elements_[i].component.hides_wear(); });
}

std::optional<std::size_t> Graph::unlisted_event(std::size_t inspection) const {
  std::vector<std::size_t> open = links_[inspection];
  std::set<std::size_t> seen(open.begin(), open.end());
  while (!open.empty()) {
    const std::size_t gate = open.back();
    open.pop_back();
    for (const std::size_t child : links_[gate]) {
      if (!seen.insert(child).second) continue;
      if (!is_gate(child)) return child;
      open.push_back(child);
    }
  }
  return std::nullopt;
}

/// Downwards everything counts. Upwards only what acts on the things below it does: spare gates,
/// which claim, restrictions, dependencies, common causes and inspections.
std::vector<bool> Graph::what_affects_top() const {
  std::vector<std::vector<std::size_t>> above(elements_.size());
  for (std::size_t i = 0; i < elements_.size(); ++i) {
    const std::size_t first = elements_[i].role == Role::dependency ? 1 : 0;
    for (std::size_t k = first; k < links_[i].size(); ++k) above[links_[i][k]].push_back(i);
  }
  std::vector<bool> kept(elements_.size());
  std::vector<bool> climbed(elements_.size());
  std::vector<std::size_t> to_keep{top_};
  std::vector<std::size_t> to_climb;
  while (!to_keep.empty()) {
    const std::size_t i = to_keep.back();
    to_keep.pop_back();
    if (kept[i]) continue;
    kept[i] = true;
    if (is_gate(i) || (elements_[i].role == Role::inspection && overlooks_wear(i))) {
      to_keep.insert(to_keep.end(), links_[i].begin(), links_[i].end());
    }
    if (elements_[i].role == Role::dependency) to_keep.push_back(links_[i][0]);
    for (const std::size_t user : above[i]) (is_gate(user) ? to_climb : to_keep).push_back(user);
    while (!to_climb.empty()) {
      const std::size_t gate = to_climb.back();
      to_climb.pop_back();
      if (climbed[gate]) continue;
      climbed[gate] = true;
      if (is_restriction(gate) || elements_[gate].kind == GateKind::spare) to_keep.push_back(gate);
      for (const std::size_t user : above[gate]) {
        if (is_gate(user)) to_climb.push_back(user);
      }
    }
  }
  return kept;
}

void warn_of_unused(const Draft& draft, const std::vector<bool>& kept, Design& design) {
  std::vector<std::string> names;
  Origin origin;
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const Element& element = draft.elements[i];
    if (kept[i] || element.name.starts_with(Element::unnamed)) continue;
    if (names.empty()) origin = element.origin;
    names.push_back(in_quotes(element.name));
  }
  if (names.empty()) return;
  design.warnings.emplace_back(
      origin, fmt::format("{} cannot affect the system and {} left out", listed(names, "and", 8),
                          names.size() == 1 ? "is" : "are"));
}

void check_inspected_gates(const Draft& draft, const Graph& graph, std::size_t inspection,
                           Design& design) {
  const auto event = graph.unlisted_event(inspection);
  if (!event) return;
  const Element& element = draft.elements[inspection];
  const std::string cause =
      fmt::format("the inspection {} lists a gate but not its event {}", in_quotes(element.name),
                  in_quotes(draft.elements[*event].name));
  if (graph.overlooks_wear(inspection)) {
    throw InputError(element.origin, cause, "list the event too, or leave the gate out");
  }
  design.warnings.emplace_back(element.origin, cause + ", which it therefore never restores");
}

/// Components that are tested at the same times share one inspection.
void add_tests(const Sources& sources, Tree& tree) {
  std::map<std::pair<double, double>, std::size_t> schedules;
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const Inspection& test = sources.nodes[node]->inspection;
    if (test.period_hours == 0) continue;
    const auto [place, added] =
        schedules.try_emplace({test.first_hours, test.period_hours}, tree.inspections.size());
    if (added) tree.inspections.push_back(test);
    tree.inspections[place->second].components.push_back(node);
  }
}

/// Sets what a component has from the others and from the inspections.
void complete_components(Tree& tree) {
  for (const Inspection& inspection : tree.inspections) {
    for (const Node node : inspection.components) tree.components[node].inspected = true;
  }
  for (Component& part : tree.components) {
    for (const Node victim : part.victims) part.recurs |= tree.components[victim].restorable();
  }
}

}  // namespace

std::string shown_name(const std::string& name) {
  return name.starts_with(Element::unnamed) ? name.substr(1) : name;
}

Design build_design(const Draft& draft) {
  const Graph graph(draft);
  const std::vector<std::size_t> gates = graph.gates_in_order();
  const std::vector<bool> kept = graph.what_affects_top();

  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (kept[i] && draft.elements[i].role == Role::component) order.push_back(i);
  }
  std::ranges::copy_if(gates, std::back_inserter(order), [&](std::size_t i) { return kept[i]; });
  std::vector<Node> node_of(kept.size());
  for (Node node = 0; node < order.size(); ++node) node_of[order[node]] = node;
  const auto nodes_of = [&](std::size_t i) {
    std::vector<Node> nodes;
    for (const std::size_t other : graph.links(i)) {
      if (kept[other]) nodes.push_back(node_of[other]);
    }
    return nodes;
  };

  Design design;
  Tree tree;
  Sources sources;
  tree.top = node_of[graph.top()];
  tree.conventions = draft.conventions;
  tree.availability = draft.availability;
  design.warnings = draft.warnings;
  design.from_open_psa = draft.from_open_psa;
  design.rate_pattern = draft.rate_pattern;
  for (const std::size_t i : order) {
    const Element& element = draft.elements[i];
    design.names.push_back(shown_name(element.name));
    sources.nodes.push_back(&element);
    if (element.role == Role::gate) {
      Gate& gate = tree.gates.emplace_back(
          Gate{element.kind, element.threshold, nodes_of(i), element.strict});
      if (gate.threshold == Element::all) gate.threshold = static_cast<Node>(gate.children.size());
      continue;
    }
    Component& part = tree.components.emplace_back(element.component);
    part.victims = nodes_of(i);
    part.external = element.external != nullptr;
    design.externals.push_back(element.external);
  }
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const Element& element = draft.elements[i];
    if (kept[i] && element.role == Role::inspection) {
      check_inspected_gates(draft, graph, i, design);
      Inspection inspection = element.inspection;
      inspection.components = nodes_of(i);
      std::erase_if(inspection.components, [&](Node node) { return tree.is_gate(node); });
      std::ranges::sort(inspection.components);
      if (!inspection.components.empty()) tree.inspections.push_back(std::move(inspection));
    }
    if (!kept[i] || element.role != Role::dependency) continue;
    const std::vector<Node> nodes = nodes_of(i);
    tree.dependencies.push_back({nodes[0], {nodes.begin() + 1, nodes.end()}, element.probability});
    sources.dependencies.push_back(&element);
  }
  add_tests(sources, tree);
  complete_components(tree);
  warn_of_unused(draft, kept, design);
  check_meaning(tree, sources);
  for (auto warning : {order_warning(tree, sources), idle_interval_warning(tree, sources)}) {
    if (warning) design.warnings.push_back(std::move(*warning));
  }
  design.tree = std::make_shared<const Tree>(std::move(tree));
  return design;
}

}  // namespace upsetmc::system
