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

/// What a version of a module shows at each moment.
struct Course {
  std::vector<Pattern> patterns;
  std::vector<std::vector<double>> chances;
};

/// A component of a module, with those that are interchangeable with it.
struct Probe {
  std::size_t source = 0;
  std::vector<Node> twins;
  Course worse;
  Course better;
  std::optional<double> spread;
  double gap = 0;
  double contribution = 0;
};

void add_probes(const Design& design, const Module& module, std::size_t source,
                std::uint64_t most_states, std::span<const Moment> moments,
                std::vector<Probe>& probes) {
  const double until = moments.back().hours;
  const auto course_of = [&](const Module& changed) {
    const Source solved = module_source(design, changed, most_states, until);
    Course course{solved.patterns};
    for (const Moment& moment : moments)
      solved.at(moment.hours, course.chances.emplace_back(solved.readouts()));
    return course;
  };
  const std::vector<Node> twins = first_twins(module);
  for (Node node = 0; node < twins.size(); ++node) {
    const auto pair = twins[node] == node ? contrast(module, node, until) : std::nullopt;
    // A derivative belongs to one time.
    if (!pair || (pair->spread && moments.size() > 1)) continue;
    try {
      Probe probe{source, {}, course_of(pair->worse), course_of(pair->better), pair->spread};
      for (Node twin = node; twin < twins.size(); ++twin) {
        if (twins[twin] == node) probe.twins.push_back(module.originals[twin]);
      }
      probes.push_back(std::move(probe));
    } catch (const Unsolved&) {
      return;  // Singling out a twin can take a chain past its limit.
    }
  }
}

}  // namespace

std::vector<Importance> importances_over(const Design& design, Combination& combination,
                                         std::uint64_t most_states,
                                         std::span<const Moment> moments) {
  const std::vector<Source>& sources = combination.sources();
  const std::size_t modules = combination.modules().size();
  std::vector<Probe> probes;
  double allowance = 2e9;
  for (std::size_t source = 0; source < modules; ++source) {
    const double work = contrast_work(combination.modules()[source], sources[source]);
    if (work > allowance) continue;
    allowance -= work;
    add_probes(design, combination.modules()[source], source, most_states, moments, probes);
  }
  double failed = 0;
  std::vector<double> as_it_is(sources.size());
  std::vector<double> gaps(sources.size());
  std::vector<double> contributions(sources.size());
  for (std::size_t i = 0; i < moments.size(); ++i) {
    const auto [hours, weight] = moments[i];
    failed += weight * combination.evaluate(hours).fails;
    combination.weigh();
    for (std::size_t source = 0; source < sources.size(); ++source) {
      as_it_is[source] = excess_of(combination, source, sources[source], hours);
      if (source < modules) continue;
      const std::array<double, 3> surely_failed{0, 0, 1};
      gaps[source] += weight * combination.excess(source, sources[source].patterns, surely_failed);
      contributions[source] += weight * as_it_is[source];
    }
    for (Probe& probe : probes) {
      const auto excess_with = [&](const Course& course) {
        return combination.excess(probe.source, course.patterns, course.chances[i]);
      };
      const double better = excess_with(probe.better);
      probe.gap += weight * (excess_with(probe.worse) - better);
      probe.contribution += weight * (as_it_is[probe.source] - better);
    }
  }
  std::vector<Importance> values(design.tree->components.size());
  for (std::size_t source = modules; source < sources.size(); ++source) {
    values[combination.diagram().plain_components()[source - modules]] =
        importance_from(failed, gaps[source], contributions[source]);
  }
  for (const Probe& probe : probes) {
    for (const Node node : probe.twins) {
      values[node] = probe.spread ? Importance{probe.gap / probe.spread.value_or(1)}
                                  : importance_from(failed, probe.gap, probe.contribution);
    }
  }
  return values;
}

std::vector<Importance> Solution::importances(double hours) const {
  return importances_over(*design_, combination_, most_states_, std::array{Moment{hours, 1}});
}

}  // namespace upsetmc::system
