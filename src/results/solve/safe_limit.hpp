#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "results/solve/search.hpp"

// For a measure that jumps wherever the key falls in step with some period.
namespace upsetmc::solve {

/// Each value that has been tried, with its measure if it has one.
using Tried = std::map<double, std::optional<double>>;

/// The values at which the key is most strongly in step with the periods.
std::vector<double> simplest_fractions(std::span<const double> periods);

struct Resonances {
  std::vector<double> periods;
  std::vector<double> round_steps;  ///< A limit reads best as a multiple of one of these.
  bool upper = true;                ///< Whether the target is met below the limit.
};

struct SafeLimit {
  Sample limit;
  bool is_steady = false;  ///< Whether the measure made no jump after all.
};

/// The last value before any that misses the target. It tries the fractions p/q of each period on
/// the safe side, and moves the limit in whenever one misses. A jump shrinks as min(p, q) grows, so
/// a margin covers the fractions that are not tried. `measuring` must add to `tried`.
std::optional<SafeLimit> safe_limit(const Measuring& measuring, const Tried& tried,
                                    const Target& target, const Resonances& resonances);

}  // namespace upsetmc::solve
