#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/interface/model_kind.hpp"
#include "models/rcpu/exact/priority.hpp"
#include "models/rcpu/structure.hpp"

namespace upsetmc::rcpu {

/// One sweep point of `[rcpu]`: some structures, compared along one axis. The axis is time when
/// rates are given, and the main software's probability when probabilities are.
struct Comparison {
  std::vector<Structure> structures;
  /// Given, or those that give the probabilities at the mission time. Without either, none.
  std::optional<Parts> rates;
  /// The main software's is the lowest of its range.
  std::optional<Parts> probabilities;
  double from = 0;
  double to = 0;
  /// Where on the axis each case is reported: the mission time, or `from` of a probability.
  std::optional<double> reported_at;

  struct Requirement {
    double probability = 0;
    double at = 0;     ///< On the axis.
    std::string time;  ///< `at` in the user's unit, if the axis is time.
  };
  std::optional<Requirement> requirement;

  bool over_time() const { return !probabilities; }
  Parts hazards_at(double at) const;
  Priorities priorities() const;
};

Comparison read_comparison(model::Input& input);

}  // namespace upsetmc::rcpu
