#include <algorithm>
#include <cmath>

#include "models/system/exact/occupancy.hpp"
#include "models/system/exact/solution.hpp"

namespace upsetmc::system {
namespace {

/// Two versions of a module whose difference, over `spread`, is a component's importance.
struct Contrast {
  Module worse;
  Module better;
  double spread = 1;
};

std::optional<Contrast> contrast(const Module& module, Node node, double hours) {
  Contrast pair{module, module};
  Component& worse = pair.worse.tree.components[node];
  Component& better = pair.better.tree.components[node];
  const bool ordered = std::ranges::any_of(module.tree.gates, [](const Gate& gate) {
    return gate.kind != GateKind::at_least && gate.kind != GateKind::spare;
  });
  if (ordered && worse.rate > 0 && worse.repair_rate == 0) {
    // Failing at the start would decide the order, so here the derivative is taken as it stands.
    constexpr double step = 1e-4;
    const double exposure = worse.rate * hours;
    if (exposure == 0 || exposure > 10) return std::nullopt;
    worse.rate *= 1 + step;
    better.rate *= 1 - step;
    pair.spread = 2 * std::exp(-exposure) * std::sinh(step * exposure);
    return pair;
  }
  worse.rate = better.rate = better.failed_at_start = worse.repair_rate = 0;
  worse.failed_at_start = 1;
  for (const Node victim : worse.victims) pair.worse.tree.components[victim].repair_rate = 0;
  return pair;
}

}  // namespace

/// How the system's unreliability answers to each source, from one pass up the diagram and one
/// down. It is linear in a source's probabilities.
class Solution::Sensitivity {
 public:
  Sensitivity(const Solution& solution, double hours)
      : solution_(solution),
        hours_(hours),
        reach_(solution.diagram_.size()),
        entries_(solution.sources_.size()),
        others_spared_(solution.sources_.size()) {
    solution.evaluate(hours);
    reach_[solution.diagram_.root()] = 1;
    const std::vector<DecisionDiagram::Entry>& entries = solution.diagram_.entries();
    std::size_t target = solution.targets_.size();
    for (std::size_t i = entries.size(); i-- > 0;) {
      const DecisionDiagram::Entry& entry = entries[i];
      const Source& source = solution.sources_[entry.source];
      entries_[entry.source].push_back(entry);
      for (std::size_t k = source.patterns.size(); k > 0; --k) {
        reach_[solution.targets_[--target]] +=
            reach_[entry.vertex] * solution.chances_[source.first + k];
      }
    }
    double before = 0;
    double after = 0;
    for (std::size_t i = 0, last = others_spared_.size() - 1; i <= last; ++i) {
      others_spared_[i] += before;
      others_spared_[last - i] += after;
      before += solution.log_spared_[i];
      after += solution.log_spared_[last - i];
    }
    for (double& value : others_spared_) value = std::exp(value);
  }

  double of_component(std::size_t source) const {
    return others_spared_[source] * harm(source, {true});
  }

  /// The unreliability with `module` in the source's place, less a part that is the same for any.
  double with_module(std::size_t source, const Module& module) const {
    const Source& original = solution_.sources_[source];
    double works_if_whole = solution_.odds_[solution_.diagram_.root()].works;
    for (std::size_t k = 0; k < original.patterns.size(); ++k) {
      works_if_whole +=
          solution_.chances_[original.first + k + 1] * harm(source, original.patterns[k]);
    }
    const Chain chain = build_chain(module, solution_.most_states_);
    std::vector<double> chances(chain.patterns.size() + 1);
    Occupancy(chain, hours_).at(hours_, chances);
    double sum = chances[0] * works_if_whole;
    for (std::size_t k = 0; k < chain.patterns.size(); ++k) {
      sum += chances[k + 1] * harm(source, chain.patterns[k]);
    }
    return others_spared_[source] * sum;
  }

 private:
  /// What the pattern adds to the diagram's chance of failing, over one with nothing failed.
  double harm(std::size_t source, const Pattern& pattern) const {
    const Pattern whole(pattern.size());
    double sum = 0;
    for (const DecisionDiagram::Entry& entry : entries_[source]) {
      const Odds& with = solution_.odds_[solution_.diagram_.follow(entry, pattern)];
      const Odds& without = solution_.odds_[solution_.diagram_.follow(entry, whole)];
      sum += reach_[entry.vertex] *
             (with.fails < 0.5 ? with.fails - without.fails : without.works - with.works);
    }
    return sum;
  }

  const Solution& solution_;
  double hours_;
  std::vector<double> reach_;
  std::vector<std::vector<DecisionDiagram::Entry>> entries_;
  std::vector<double> others_spared_;
};

std::vector<std::optional<double>> Solution::importances(double hours) const {
  const Sensitivity sensitivity(*this, hours);
  std::vector<std::optional<double>> values(components_);
  for (std::size_t i = 0; i < diagram_.plain_components().size(); ++i) {
    values[diagram_.plain_components()[i]] = sensitivity.of_component(modules_.size() + i);
  }
  double allowance = 2e9;
  for (std::size_t source = 0; source < modules_.size(); ++source) {
    const Module& module = modules_[source];
    const std::vector<Node> twins = first_twins(module);
    double work = 0;
    for (Node node = 0; node < twins.size(); ++node) {
      if (twins[node] == node) work += 2 * sources_[source].work;
    }
    if (work > allowance) continue;
    allowance -= work;
    for (Node node = 0; node < twins.size(); ++node) {
      std::optional<double>& value = values[module.originals[node]];
      value = values[module.originals[twins[node]]];
      const auto pair = twins[node] == node ? contrast(module, node, hours) : std::nullopt;
      if (!pair) continue;
      try {
        value = (sensitivity.with_module(source, pair->worse) -
                 sensitivity.with_module(source, pair->better)) /
                pair->spread;
      } catch (const Unsolved&) {
        break;  // Singling out a twin can take a chain past its limit.
      }
    }
  }
  return values;
}

}  // namespace upsetmc::system
