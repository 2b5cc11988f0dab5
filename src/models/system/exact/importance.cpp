#include <algorithm>
#include <array>
#include <cmath>

#include "models/system/exact/solution.hpp"

namespace upsetmc::system {
namespace {

/// Two versions of a module whose difference is a component's importance.
struct Contrast {
  Module worse;
  Module better;
  /// If the versions differ only slightly, by how much the component's own unreliability does.
  std::optional<double> spread;
};

void stop_repair(Tree& tree, Node node) {
  tree.components[node].repair_rate = 0;
  tree.components[node].inspected = false;
  for (Inspection& inspection : tree.inspections) std::erase(inspection.components, node);
}

std::optional<Contrast> contrast(const Module& module, Node node, double hours) {
  Contrast pair{module, module};
  Component& worse = pair.worse.tree.components[node];
  Component& better = pair.better.tree.components[node];
  const bool ordered = std::ranges::any_of(module.tree.gates, [](const Gate& gate) {
    return gate.is_priority() || gate.is_restriction();
  });
  if (ordered && worse.rate > 0 && !worse.restorable()) {
    // Failing at the start would decide the order, so here the derivative is taken as it stands.
    constexpr double step = 1e-4;
    const double exposure = worse.rate * hours;
    if (exposure == 0 || exposure > 10 || worse.phases > 1) return std::nullopt;
    worse.rate *= 1 + step;
    better.rate *= 1 - step;
    pair.spread = 2 * std::exp(-exposure) * std::sinh(step * exposure);
    return pair;
  }
  worse.rate = better.rate = better.failed_at_start = 0;
  worse.failed_at_start = worse.exposure = 1;
  stop_repair(pair.worse.tree, node);
  for (const Node victim : worse.victims) stop_repair(pair.worse.tree, victim);
  return pair;
}

double excess_of(const Combination& combination, std::size_t place, const Source& source,
                 double hours) {
  std::vector<double> chances(source.readouts());
  source.at(hours, chances);
  return combination.excess(place, source.patterns, chances);
}

/// From the unreliability U, from U1 - U0 and from U - U0.
Importance importance_from(double unreliability, double birnbaum, double contribution) {
  if (unreliability == 0) return {birnbaum};
  // U0 is a difference, so below this share of U it cannot be told from 0.
  constexpr double least_share = 1e-9;
  const double share = contribution / unreliability;
  const double left = 1 - share < least_share ? 0 : 1 - share;
  return {birnbaum, std::min(share, 1.0), std::max(left + birnbaum / unreliability, 0.0),
          left == 0 ? kernels::never : 1 / left};
}

double contrast_work(const Module& module, const Source& source) {
  const std::vector<Node> twins = first_twins(module);
  double work = 0;
  for (Node node = 0; node < twins.size(); ++node)
    work += twins[node] == node ? 2 * source.work : 0;
  return work;
}

}  // namespace

void Solution::add_module_importances(std::size_t source, double hours, double unreliability,
                                      std::vector<Importance>& values) const {
  const Module& module = combination_.modules()[source];
  const auto excess_with = [&](const Module& changed) {
    return excess_of(combination_, source, module_source(*design_, changed, most_states_, hours),
                     hours);
  };
  const double as_it_is = excess_of(combination_, source, combination_.sources()[source], hours);
  const std::vector<Node> twins = first_twins(module);
  for (Node node = 0; node < twins.size(); ++node) {
    Importance& value = values[module.originals[node]];
    value = values[module.originals[twins[node]]];
    const auto pair = twins[node] == node ? contrast(module, node, hours) : std::nullopt;
    if (!pair) continue;
    try {
      const double better = excess_with(pair->better);
      const double gap = excess_with(pair->worse) - better;
      value = pair->spread ? Importance{gap / pair->spread.value_or(1)}
                           : importance_from(unreliability, gap, as_it_is - better);
    } catch (const Unsolved&) {
      return;  // Singling out a twin can take a chain past its limit.
    }
  }
}

std::vector<Importance> Solution::importances(double hours) const {
  const double unreliability = combination_.evaluate(hours).fails;
  combination_.weigh();
  std::vector<Importance> values(design_->tree->components.size());
  const std::vector<Source>& sources = combination_.sources();
  const std::size_t modules = combination_.modules().size();
  for (std::size_t source = modules; source < sources.size(); ++source) {
    const std::array<double, 3> surely_failed{0, 0, 1};
    values[combination_.diagram().plain_components()[source - modules]] = importance_from(
        unreliability, combination_.excess(source, sources[source].patterns, surely_failed),
        excess_of(combination_, source, sources[source], hours));
  }
  double allowance = 2e9;
  for (std::size_t source = 0; source < modules; ++source) {
    const double work = contrast_work(combination_.modules()[source], sources[source]);
    if (work > allowance) continue;
    allowance -= work;
    add_module_importances(source, hours, unreliability, values);
  }
  return values;
}

}  // namespace upsetmc::system
