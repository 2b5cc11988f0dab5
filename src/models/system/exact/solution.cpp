#include "models/system/exact/solution.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "models/system/exact/occupancy.hpp"
#include "results/stats/survival.hpp"

namespace upsetmc::system {

Solution::Solution(const Design& design, std::uint64_t most_states)
    : components_(design.tree->components.size()),
      most_states_(most_states),
      modules_(find_modules(*design.tree)),
      diagram_(*design.tree, modules_),
      odds_(diagram_.size()) {
  for (const Module& module : modules_) {
    const Chain chain = build_chain(module, most_states);
    const auto solved = std::make_shared<const Occupancy>(chain);
    largest_chain_ = std::max(largest_chain_, chain.labels.size());
    add_source({.patterns = chain.patterns,
                .at = [solved](double hours, std::span<double> out) { solved->at(hours, out); },
                .work = chain.work + solved->work()},
               solved->first_hours(), solved->last_hours());
  }
  for (const Node node : diagram_.plain_components()) add_component(design, node);
  log_spared_.resize(sources_.size());
  for (const DecisionDiagram::Entry& entry : diagram_.entries()) {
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

void Solution::add_source(Source source, double first_hours, double last_hours) {
  source.first = chances_.size();
  chances_.resize(chances_.size() + source.patterns.size() + 1);
  sources_.push_back(std::move(source));
  first_hours_ = std::min(first_hours_, first_hours);
  last_hours_ = std::max(last_hours_, last_hours);
}

void Solution::add_component(const Design& design, Node node) {
  const Component& part = design.tree->components[node];
  std::function<Odds(double)> odds = [rate = part.rate,
                                      start = part.failed_at_start](double hours) {
    const double exponent = rate > 0 ? -rate * hours : 0;
    return Odds{start - (1 - start) * std::expm1(exponent), (1 - start) * std::exp(exponent)};
  };
  double life = part.rate > 0 ? 1 / part.rate : 1;
  if (part.external) {
    const model::Exact exact = design.externals[node]->exact();
    if (!exact.curve) {
      throw Unsolved(fmt::format("{} has none: {}", in_quotes(design.names[node]), exact.why_none),
                     "For an exact answer, give that component a rate.");
    }
    odds = [curve = exact.curve](double hours) {
      if (std::isinf(hours)) return Odds{curve->eventual_failure(), 1 - curve->eventual_failure()};
      const double fails = curve->unreliability(hours);
      return Odds{fails, fails < 0.5 ? 1 - fails : curve->reliability(hours)};
    };
    life = std::isfinite(exact.curve->mttf()) ? exact.curve->mttf() : 1;
  }
  const auto at = [odds, coverage = part.coverage](double hours, std::span<double> out) {
    const Odds now = odds(hours);
    out[0] = (1 - coverage) * now.fails;
    out[1] = now.works;
    out[2] = coverage * now.fails;
  };
  add_source({.patterns = {Pattern{false}, Pattern{true}}, .at = at}, life, 745 * life);
}

Solution::Odds Solution::evaluate(double hours) const {
  double log_spared = 0;
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const std::span<double> out(&chances_[sources_[i].first], sources_[i].patterns.size() + 1);
    sources_[i].at(hours, out);
    log_spared_[i] = 0;
    if (out[0] == 0) continue;
    const double spared = std::accumulate(out.begin() + 1, out.end(), 0.0);
    log_spared += log_spared_[i] = -stats::cumulative_hazard(out[0], spared);
    for (double& chance : out.subspan(1)) chance = spared > 0 ? chance / spared : 0;
    if (spared == 0 && out.size() > 1) out[1] = 1;
  }
  odds_[DecisionDiagram::works] = {0, 1};
  odds_[DecisionDiagram::fails] = {1, 0};
  const DecisionDiagram::Vertex* target = targets_.data();
  for (const DecisionDiagram::Entry& entry : diagram_.entries()) {
    const Source& source = sources_[entry.source];
    Odds sum;
    for (std::size_t k = 1; k <= source.patterns.size(); ++k, ++target) {
      sum.fails += chances_[source.first + k] * odds_[*target].fails;
      sum.works += chances_[source.first + k] * odds_[*target].works;
    }
    odds_[entry.vertex] = sum;
  }
  const Odds& root = odds_[diagram_.root()];
  const double spared = std::exp(log_spared);
  const Odds whole{spared * root.fails - std::expm1(log_spared), spared * root.works};
  // The smaller has the better digits.
  return whole.fails < 0.5 ? Odds{whole.fails, 1 - whole.fails}
                           : Odds{1 - whole.works, whole.works};
}

double Solution::eventual_failure() const { return evaluate(kernels::never).fails; }

double Solution::mttf() const {
  if (mttf_) return *mttf_;
  if (reliability(kernels::never) > 0) return *(mttf_ = kernels::never);
  mttf_ = stats::mean_of_survival([this](double hours) { return reliability(hours); },
                                  {first_hours_, last_hours_});
  return *mttf_;
}

std::string Solution::method() const {
  if (modules_.empty()) {
    return "The exact curve is from a decision diagram of " + readable_count(diagram_.size()) +
           " nodes.";
  }
  const std::string states = readable_count(largest_chain_);
  const std::string chains =
      modules_.size() == 1
          ? "a Markov chain of " + states + " states"
          : readable_count(modules_.size()) + " Markov chains of up to " + states + " states";
  return "The exact curve is from " + chains +
         (diagram_.entries().empty() ? "." : " and a decision diagram.");
}

}  // namespace upsetmc::system
