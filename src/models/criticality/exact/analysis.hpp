#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/criticality/design.hpp"
#include "models/criticality/exact/wide_float.hpp"

namespace upsetmc::criticality {

/// One component's part in one scenario.
struct Role {
  double mio = 0;
  std::optional<WideFloat> consequence;  ///< Unknown when the messages have no severities.
};

struct ScenarioScores {
  std::string name;
  double weight = 0;
  ByComponent<Role> roles;  ///< Of those that take part.
};

struct Score {
  Component given;
  std::optional<double> time_share;
  double tmio = 0;
  std::optional<double> complexity;      ///< Time share + TMIO.
  double impact = 0;                     ///< Complexity x severity.
  std::optional<WideFloat> consequence;  ///< Summed over the scenarios by their weights.
  std::optional<WideFloat> propagation;  ///< None for a component in no scenario.
  WideFloat criticality;                 ///< Impact x propagation.
};

/// What times and consequences are divided by. A refactored design takes these from the design
/// before it: on scales of its own, an improvement shared by all would vanish.
struct Scales {
  std::optional<double> hours;
  std::optional<WideFloat> consequence;
};

struct Analysis {
  std::vector<Score> scores;  ///< In the order of the components.
  std::vector<ScenarioScores> scenarios;
  Scales scales;
  bool with_propagation = true;
  std::optional<double> propagation_scale;
};

/// A scale that `inherited` lacks is the design's own. Throws InputError for a value that is
/// neither given nor computable.
Analysis analyse(const Design& design, const Scales& inherited);

}  // namespace upsetmc::criticality
