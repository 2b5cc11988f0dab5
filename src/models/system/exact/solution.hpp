#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "models/interface/curve.hpp"
#include "models/system/exact/decision_diagram.hpp"

namespace upsetmc::system {

/// The exact lifetime of a design: a decision diagram over independent sources, each a component
/// or a module's Markov chain. A source either has failed the whole system, as an undetected
/// failure does, or shows the diagram one of its patterns:
///
///     R(t) = product of (1 - fatal(t)) * P(the diagram works | nothing fatal).
class Solution final : public model::LifetimeCurve {
 public:
  /// Throws Unsolved.
  Solution(const Design& design, std::uint64_t most_states);

  double unreliability(double hours) const override { return evaluate(hours).fails; }
  double reliability(double hours) const override { return evaluate(hours).works; }
  double mttf() const override;
  double eventual_failure() const override;

  /// Birnbaum's importance of each component; none where its chains would take too long.
  std::vector<std::optional<double>> importances(double hours) const;
  /// A sentence on how it was solved.
  std::string method() const;

 private:
  struct Odds {
    double fails = 0;
    double works = 0;
  };
  struct Source {
    std::vector<Pattern> patterns;
    /// The probability of being fatal, then of each pattern.
    std::function<void(double hours, std::span<double> out)> at;
    std::size_t first = 0;  ///< Its place in `chances_`.
    double work = 0;
  };
  class Sensitivity;

  void add_source(Source source, double first_hours, double last_hours);
  void add_component(const Design& design, Node node);
  Odds evaluate(double hours) const;

  std::size_t components_;
  std::uint64_t most_states_;
  std::vector<Module> modules_;
  DecisionDiagram diagram_;
  std::vector<Source> sources_;
  std::vector<DecisionDiagram::Vertex> targets_;  ///< For each entry, where each pattern leads.
  std::size_t largest_chain_ = 0;
  /// Little happens before the one time, and nothing after the other.
  double first_hours_ = 1 / least_rate;
  double last_hours_ = 0;

  mutable std::optional<double> mttf_;
  // The last evaluation: patterns' chances given nothing fatal, and each vertex's odds.
  mutable std::vector<double> chances_;
  mutable std::vector<double> log_spared_;
  mutable std::vector<Odds> odds_;
};

}  // namespace upsetmc::system
