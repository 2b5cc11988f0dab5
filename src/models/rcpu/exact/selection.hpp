#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/rcpu/comparison.hpp"

namespace upsetmc::rcpu {

/// How one structure stands against a requirement.
struct RequirementCheck {
  bool meets = false;
  /// The longest time, or the lowest probability of the main software, at which it is met.
  std::optional<double> threshold;
  /// If it is not met: the diagnostics when they miss it by themselves, else the parts that would
  /// gain most by never failing.
  std::vector<std::string> limited_by;
};

RequirementCheck standing_of(Structure structure, const Comparison& comparison,
                             const Comparison::Requirement& requirement);

struct Selection {
  std::vector<Structure> most_reliable;  ///< Whether or not they meet the requirement.
  std::vector<Structure> meeting;        ///< The simplest first.
};

Selection select(const Comparison& comparison, const Comparison::Requirement& requirement);

}  // namespace upsetmc::rcpu
