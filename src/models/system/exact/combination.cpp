#include "models/system/exact/combination.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "results/stats/survival.hpp"

namespace upsetmc::system {

Combination::Combination(const Design& design, Question question, std::uint64_t most_states,
                         double until)
    : modules_(find_modules(*design.tree, question)),
      diagram_(*design.tree, modules_),
      odds_(diagram_.size()) {
  for (const Module& module : modules_)
    sources_.push_back(module_source(design, module, most_states, until));
  for (const Node node : diagram_.plain_components())
    sources_.push_back(component_source(design, node, question));
  for (const Source& source : sources_) {
    firsts_.push_back(readouts_.size());
    readouts_.resize(readouts_.size() + source.readouts());
  }
  log_spared_.resize(sources_.size());
  entries_of_.resize(sources_.size());
  for (const DecisionDiagram::Entry& entry : diagram_.entries()) {
    if (entry.source == DecisionDiagram::nested) continue;
    entries_of_[entry.source].push_back(entry.vertex);
    for (const Pattern& pattern : sources_[entry.source].patterns) {
      targets_.push_back(diagram_.follow(entry, pattern));
    }
    if (targets_.size() > 4 * most_diagram_nodes) {
      throw Unsolved("the decision diagram has more than " +
                         readable_count(4 * most_diagram_nodes) + " branches",
                     smaller_diagram);
    }
  }
}

Vertex Combination::nested_root(const DecisionDiagram::Entry& entry) const {
  return diagram_.variables()[diagram_.test(entry.vertex).variable].root;
}

void Combination::evaluate_diagram() {
  odds_[DecisionDiagram::works] = {0, 1};
  odds_[DecisionDiagram::fails] = {1, 0};
  const Vertex* target = targets_.data();
  for (const DecisionDiagram::Entry& entry : diagram_.entries()) {
    Odds sum;
    const auto add = [&](double chance, Vertex next) {
      sum.fails += chance * odds_[next].fails;
      sum.works += chance * odds_[next].works;
    };
    if (entry.source == DecisionDiagram::nested) {
      const Odds& part = odds_[nested_root(entry)];
      add(part.works, diagram_.test(entry.vertex).low);
      add(part.fails, diagram_.test(entry.vertex).high);
    } else {
      const double* const chances = &readouts_[firsts_[entry.source] + 1];
      for (std::size_t k = 0; k < sources_[entry.source].patterns.size(); ++k)
        add(chances[k], *target++);
    }
    odds_[entry.vertex] = sum;
  }
}

Combination::Odds Combination::evaluate(double hours, std::span<const Source::Reading> instead) {
  double log_spared = 0;
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const std::span<double> out(&readouts_[firsts_[i]], sources_[i].readouts());
    (instead.empty() ? sources_[i].at : instead[i])(hours, out);
    log_spared_[i] = 0;
    if (out[0] == 0) continue;
    const double spared = std::accumulate(out.begin() + 1, out.end(), 0.0);
    log_spared += log_spared_[i] = -stats::cumulative_hazard(out[0], spared);
    for (double& chance : out.subspan(1)) chance = spared > 0 ? chance / spared : 0;
    if (spared == 0 && out.size() > 1) out[1] = 1;
  }
  // A tree of constant probabilities may be large, and is the same at all times.
  if (evaluated_.empty() || evaluated_ != readouts_) evaluate_diagram();
  evaluated_ = readouts_;
  const Odds& root = odds_[diagram_.root()];
  const double spared = std::exp(log_spared);
  const Odds whole{spared * root.fails - std::expm1(log_spared), spared * root.works};
  // The smaller has the better digits.
  return whole.fails < 0.5 ? Odds{whole.fails, 1 - whole.fails}
                           : Odds{1 - whole.works, whole.works};
}

double Combination::difference(Vertex from, Vertex to) const {
  return odds_[to].fails < 0.5 ? odds_[to].fails - odds_[from].fails
                               : odds_[from].works - odds_[to].works;
}

void Combination::weigh() {
  reach_.assign(diagram_.size(), 0);
  reach_[diagram_.root()] = 1;
  const Vertex* target = targets_.data() + targets_.size();
  for (std::size_t i = diagram_.entries().size(); i-- > 0;) {
    const DecisionDiagram::Entry& entry = diagram_.entries()[i];
    const double reach = reach_[entry.vertex];
    if (entry.source == DecisionDiagram::nested) {
      const VertexTest& test = diagram_.test(entry.vertex);
      const Vertex part = nested_root(entry);
      reach_[test.low] += reach * odds_[part].works;
      reach_[test.high] += reach * odds_[part].fails;
      reach_[part] += reach * difference(test.low, test.high);
      continue;
    }
    for (std::size_t k = sources_[entry.source].patterns.size(); k > 0; --k) {
      reach_[*--target] += reach * readouts_[firsts_[entry.source] + k];
    }
  }
  others_spared_.assign(sources_.size(), 0);
  double before = 0;
  double after = 0;
  for (std::size_t i = 0, count = sources_.size(); i < count; ++i) {
    others_spared_[i] += before;
    others_spared_[count - 1 - i] += after;
    before += log_spared_[i];
    after += log_spared_[count - 1 - i];
  }
  for (double& value : others_spared_) value = std::exp(value);
}

double Combination::harm(std::size_t source, const Pattern& from, const Pattern& to) const {
  double sum = 0;
  for (const Vertex vertex : entries_of_[source]) {
    const DecisionDiagram::Entry entry{vertex, static_cast<std::uint32_t>(source)};
    sum += reach_[vertex] * difference(diagram_.follow(entry, from), diagram_.follow(entry, to));
  }
  return sum;
}

double Combination::excess(std::size_t source, std::span<const Pattern> patterns,
                           std::span<const double> chances) const {
  const auto harm_of = [&](const Pattern& pattern) {
    return harm(source, Pattern(pattern.size()), pattern);
  };
  double sum = 0;
  for (std::size_t k = 0; k < patterns.size(); ++k) {
    if (chances[k + 1] > 0) sum += chances[k + 1] * harm_of(patterns[k]);
  }
  if (chances[0] > 0) {
    double works_if_whole = odds_[diagram_.root()].works;
    const std::vector<Pattern>& own = sources_[source].patterns;
    for (std::size_t k = 0; k < own.size(); ++k)
      works_if_whole += readouts_[firsts_[source] + k + 1] * harm_of(own[k]);
    sum += chances[0] * works_if_whole;
  }
  return others_spared_[source] * sum;
}

double Combination::failure_frequency() const {
  double sum = 0;
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const std::vector<Pattern>& patterns = sources_[i].patterns;
    std::size_t readout = firsts_[i] + 1 + patterns.size();
    for (const auto& [from, to] : sources_[i].changes)
      sum += readouts_[readout++] * harm(i, patterns[from], patterns[to]);
  }
  return std::max(sum, 0.0);
}

}  // namespace upsetmc::system
