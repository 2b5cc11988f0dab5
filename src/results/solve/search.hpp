#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "models/interface/target.hpp"

namespace upsetmc::solve {

using model::Target;

/// The target's measure at a value of the key; nothing where the model refuses the value.
using Measuring = std::function<std::optional<double>(double value)>;

struct Sample {
  double value = 0;
  double measured = 0;
};

/// Neighbouring values that all meet the target, or all miss it.
struct Stretch {
  Sample first;
  Sample last;
  bool met = false;
  bool gap_before = false;  ///< Values that the model refuses lie between it and the one before.
};

struct Survey {
  std::vector<Stretch> stretches;  ///< Ascending; they meet and miss the target in turn.
  Sample lowest;                   ///< By measure.
  Sample highest;
};

/// Finds where the target is met, without assuming that the measure is monotonic. It samples
/// `grid`, then bisects each step in which the verdict changes or the model starts to refuse, and
/// closes in on each peak that turns towards the target. Values are multiples of `quantum`, unless
/// that is 0. Only a measure that jumps about, or is all rounding error, reaches `most_samples`.
Survey survey(const Measuring& measuring, const Target& target, std::span<const double> grid,
              double quantum, std::size_t most_samples);

}  // namespace upsetmc::solve
