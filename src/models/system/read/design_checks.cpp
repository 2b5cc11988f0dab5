#include "models/system/read/design_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <functional>
#include <map>

#include "base/text.hpp"
#include "models/system/exact/modules.hpp"

namespace upsetmc::system {
namespace {

std::string called(const Element* element) { return in_quotes(shown_name(element->name)); }

void check_rates(const Tree& tree, const Sources& sources) {
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const Component& part = tree.components[node];
    const bool fails_dormant = part.rate > 0 && part.dormancy > 0;
    for (const double rate : {part.rate, part.repair_rate,
                              fails_dormant ? std::max(part.rate * part.dormancy, 1e-300) : 0}) {
      if (is_usable_rate(rate)) continue;
      throw InputError(sources.nodes[node]->origin,
                       fmt::format("{} has a failure, dormant or repair rate of {} an hour",
                                   called(sources.nodes[node]), readable_number(rate)),
                       "use 0, or a rate from 1e-30 to 1e30 an hour");
    }
  }
}

void check_primaries(const Tree& tree, const Sources& sources) {
  std::map<Node, Node> first_user;
  for (Node node = tree.first_gate(); node < tree.size(); ++node) {
    if (tree.gate(node).kind != GateKind::spare) continue;
    const Node primary = tree.gate(node).children[0];
    const auto [place, added] = first_user.emplace(primary, node);
    if (added) continue;
    throw InputError(
        sources.nodes[node]->origin,
        fmt::format("the spare gates {} and {} both start on {}", called(sources.nodes[node]),
                    called(sources.nodes[place->second]), called(sources.nodes[primary])),
        "give each its own first child; only the later ones can be shared");
  }
}

void check_range(const Element* element, const char* what, double value, double least,
                 double most) {
  if (value >= least && value <= most) return;
  throw InputError(
      element->origin,
      fmt::format("{} has {} of {}", called(element), what, readable_number(value)),
      fmt::format("use a value from {} to {}", readable_number(least), readable_number(most)));
}

/// These limits keep every lifetime, and its square, within a double.
void check_laws(const Tree& tree, const Sources& sources) {
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const Component& part = tree.components[node];
    const Element* const element = sources.nodes[node];
    for (const double hours : {part.repair_hours, part.ageing.scale, part.ageing.delay,
                               element->inspection.period_hours, element->inspection.first_hours}) {
      if (hours != 0) check_range(element, "a time, in hours,", hours, least_rate, most_rate);
    }
    if (!part.ages()) continue;
    check_range(element, "a scale, in hours,", part.ageing.scale, least_rate, most_rate);
    if (part.dormancy > 0) check_range(element, "a dormancy", part.dormancy, 1e-15, 1e15);
    if (part.ageing.law == Ageing::Law::weibull) {
      check_range(element, "a Weibull shape", part.ageing.shape, 0.1, 100);
    } else {
      check_range(element, "a log-normal sigma", part.ageing.shape, 0.01, 5);
    }
  }
}

void check_restrictions(const Tree& tree, const Sources& sources,
                        const std::vector<bool>& recovers) {
  std::vector<bool> ages(tree.size());
  for (Node node = 0; node < tree.first_gate(); ++node) ages[node] = tree.components[node].ages();
  for (Node node = tree.first_gate(); node < tree.size(); ++node) {
    for (const Node child : tree.gate(node).children) {
      if (ages[child]) ages[node] = true;
      if (!tree.gate(node).is_restriction() || !(recovers[child] || ages[child])) continue;
      throw InputError(sources.nodes[child]->origin,
                       fmt::format("{} of {} has no defined meaning under the seq or mutex {}",
                                   recovers[child] ? "repair" : "the ageing",
                                   called(sources.nodes[child]), called(sources.nodes[node])),
                       "use pand or a cold spare in its place");
    }
  }
}

/// A dependent counts as failed while its trigger is, so one that feeds its own trigger could never
/// recover.
void check_dependencies(const Tree& tree, const Sources& sources,
                        const std::vector<bool>& recovers) {
  std::vector<std::vector<Node>> affected = parents_in(tree);
  for (const Dependency& link : tree.dependencies) {
    std::ranges::copy(link.dependents, std::back_inserter(affected[link.trigger]));
  }
  std::vector<std::size_t> inputs_left(tree.size());
  for (Node node = 0; node < tree.size(); ++node) {
    for (const Node other : affected[node]) inputs_left[other] += recovers[node] ? 1 : 0;
  }
  std::vector<Node> open;
  for (Node node = 0; node < tree.size(); ++node) {
    if (recovers[node] && inputs_left[node] == 0) open.push_back(node);
  }
  while (!open.empty()) {
    const Node node = open.back();
    open.pop_back();
    for (const Node other : affected[node]) {
      if (--inputs_left[other] == 0) open.push_back(other);
    }
  }
  for (std::size_t i = 0; i < tree.dependencies.size(); ++i) {
    for (const Node node : tree.dependencies[i].dependents) {
      if (!recovers[node] || (!tree.is_gate(node) && inputs_left[node] == 0)) continue;
      throw InputError(
          sources.dependencies[i]->origin,
          fmt::format("repair of {} has no defined meaning under the dependency {}, as {}",
                      called(sources.nodes[node]), called(sources.dependencies[i]),
                      tree.is_gate(node) ? "it is a gate" : "the dependencies form a loop"),
          tree.is_gate(node) ? "make its events the dependents" : "break the loop");
    }
  }
}

void check_availability(const Tree& tree, const Sources& sources) {
  for (Node node = 0; tree.availability && node < tree.first_gate(); ++node) {
    if (tree.components[node].coverage == 1) continue;
    throw InputError(
        sources.nodes[node]->origin,
        fmt::format("the coverage of {} ends the system's life, and so cannot go with availability",
                    called(sources.nodes[node])),
        "for failures that stay hidden until a test, give diagnostic_coverage instead");
  }
}

/// A Markov chain has no place for a lifetime that is not exponential.
void check_externals(const Tree& tree, const Sources& sources) {
  if (std::ranges::none_of(tree.components, &Component::external)) return;
  for (const std::vector<Node>& members : module_members(tree)) {
    const auto first_with = [&](auto property) {
      const auto found = std::ranges::find_if(members, [&](Node node) {
        return !tree.is_gate(node) && std::invoke(property, tree.components[node]);
      });
      return found == members.end() ? nullptr : sources.nodes[*found];
    };
    const Element* const element = first_with(&Component::external);
    if (element == nullptr) continue;
    const Element* const repaired = first_with(&Component::restorable);
    const std::string place = repaired == nullptr
                                  ? "inside a spare(...)"
                                  : "in a redundant group with the repairable " + called(repaired);
    throw InputError(element->origin,
                     fmt::format("the memory {} stands {}, which cannot be solved exactly because "
                                 "its lifetime is not exponential",
                                 called(element), place),
                     "put it in series with that group, use or without repair, or give it a rate");
  }
}

/// Dependencies that one event can set off together get the same number.
std::vector<std::size_t> cascades(const Tree& tree) {
  boost::disjoint_sets_with_storage<> sets(tree.size());
  std::vector<bool> in_trigger(tree.size());
  for (const Dependency& link : tree.dependencies) in_trigger[link.trigger] = true;
  for (Node node = tree.size(); node-- > tree.first_gate();) {
    if (!in_trigger[node]) continue;
    for (const Node child : tree.gate(node).children) {
      in_trigger[child] = true;
      sets.union_set(node, child);
    }
  }
  for (const Dependency& link : tree.dependencies) {
    for (const Node node : link.dependents) {
      if (in_trigger[node]) sets.union_set(link.trigger, node);
    }
  }
  std::vector<std::size_t> numbers;
  numbers.reserve(tree.dependencies.size());
  for (const Dependency& link : tree.dependencies) numbers.push_back(sets.find_set(link.trigger));
  return numbers;
}

/// Nodes whose order of failure may be seen get the same number: those below one order gate, or
/// below spare gates that share a child.
std::vector<std::size_t> arenas(const Tree& tree) {
  boost::disjoint_sets_with_storage<> sets(tree.size());
  std::vector<std::size_t> claimants(tree.size());
  for (const Gate& gate : tree.gates) {
    for (const Node child : gate.children) claimants[child] += gate.kind == GateKind::spare ? 1 : 0;
  }
  std::vector<bool> seen(tree.size());
  for (Node node = tree.size(); node-- > tree.first_gate();) {
    const Gate& gate = tree.gate(node);
    const bool sees =
        gate.kind == GateKind::spare
            ? std::ranges::any_of(gate.children, [&](Node child) { return claimants[child] > 1; })
            : gate.kind != GateKind::at_least;
    if (!sees && !seen[node]) continue;
    for (const Node child : gate.children) {
      seen[child] = true;
      sets.union_set(node, child);
    }
  }
  std::vector<std::size_t> numbers(tree.size());
  for (Node node = 0; node < tree.size(); ++node) numbers[node] = sets.find_set(node);
  return numbers;
}

}  // namespace

void check_meaning(const Tree& tree, const Sources& sources) {
  check_rates(tree, sources);
  check_primaries(tree, sources);
  check_laws(tree, sources);
  const std::vector<bool> recovers = recovering_nodes(tree);
  check_restrictions(tree, sources, recovers);
  check_dependencies(tree, sources, recovers);
  check_availability(tree, sources);
  check_externals(tree, sources);
}

std::optional<std::pair<Origin, std::string>> order_warning(const Tree& tree,
                                                            const Sources& sources) {
  if (tree.dependencies.empty()) return std::nullopt;
  const std::vector<std::size_t> cascade = cascades(tree);
  const std::vector<std::size_t> arena = arenas(tree);
  std::map<std::pair<std::size_t, std::size_t>, Node> first_met;
  for (std::size_t i = 0; i < tree.dependencies.size(); ++i) {
    for (const Node node : tree.dependencies[i].dependents) {
      const Node other = first_met.emplace(std::pair(cascade[i], arena[node]), node).first->second;
      if (other == node) continue;
      return std::pair(sources.dependencies[i]->origin,
                       fmt::format("the result may depend on the order in which the dependents {} "
                                   "and {} fail; they fail in the order written",
                                   called(sources.nodes[other]), called(sources.nodes[node])));
    }
  }
  return std::nullopt;
}

std::optional<std::pair<Origin, std::string>> idle_interval_warning(const Tree& tree,
                                                                    const Sources& sources) {
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const Component& part = tree.components[node];
    if (part.inspected || part.noticed_phase >= part.phases) continue;
    return std::pair(sources.nodes[node]->origin,
                     fmt::format("the interval of {} has no effect, as no inspection lists it",
                                 called(sources.nodes[node])));
  }
  return std::nullopt;
}

}  // namespace upsetmc::system
