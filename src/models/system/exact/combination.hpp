#pragma once

#include <vector>

#include "models/system/exact/diagram/decision_diagram.hpp"
#include "models/system/exact/sources.hpp"

namespace upsetmc::system {

/// A design as a decision diagram over independent sources:
///
///     P(works) = product of (1 - fatal) * P(the diagram works | nothing fatal).
///
/// That is linear in each source's probabilities, so one pass back down the diagram tells how it
/// answers to all of them.
class Combination {
 public:
  struct Odds {
    double fails = 0;
    double works = 0;
  };

  /// Good up to the time `until`. Throws Unsolved.
  Combination(const Design& design, Question question, std::uint64_t most_states, double until);

  const std::vector<Module>& modules() const { return modules_; }
  const DecisionDiagram& diagram() const { return diagram_; }
  /// Those of the modules, then those of the diagram's plain components.
  const std::vector<Source>& sources() const { return sources_; }

  /// `instead`, unless it is empty, holds a reading to use for each source.
  Odds evaluate(double hours, std::span<const Source::Reading> instead = {});

  /// Prepares the rest, which refer to the last evaluation.
  void weigh();
  /// What the diagram's chance of failing gains when a source goes from one pattern to another.
  double harm(std::size_t source, const Pattern& from, const Pattern& to) const;
  /// The chance of failing if the source showed `patterns` with these probabilities, the first of
  /// being fatal, less that if it surely showed no failure.
  double excess(std::size_t source, std::span<const Pattern> patterns,
                std::span<const double> chances) const;
  /// The rate at which the system goes from working to failed, if no gate negates.
  double failure_frequency() const;

 private:
  void evaluate_diagram();
  double difference(Vertex from, Vertex to) const;
  Vertex nested_root(const DecisionDiagram::Entry& entry) const;

  std::vector<Module> modules_;
  DecisionDiagram diagram_;
  std::vector<Source> sources_;
  std::vector<std::size_t> firsts_;  ///< Each source's place in `readouts_`.
  std::vector<Vertex> targets_;      ///< For each entry of a source, where each pattern leads.
  std::vector<std::vector<Vertex>> entries_of_;

  // The last evaluation, in which the patterns' chances are given that nothing was fatal.
  std::vector<double> readouts_;
  std::vector<double> evaluated_;  ///< The readouts that `odds_` is from.
  std::vector<double> log_spared_;
  std::vector<Odds> odds_;
  std::vector<double> reach_;  ///< How the root's chance of failing moves with each vertex's.
  std::vector<double> others_spared_;
};

}  // namespace upsetmc::system
