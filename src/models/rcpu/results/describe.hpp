#pragma once

#include <span>
#include <string>

#include "models/rcpu/comparison.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::rcpu {

/// One structure's reliability, priority and standing against the requirement.
void describe_structure(Structure structure, const Comparison& comparison,
                        findings::Record& fields);

struct SweepPoint {
  std::string name;  ///< Its swept values; empty without a sweep.
  const Comparison* comparison = nullptr;
};

/// The columns of those fields, and the priority series and selection of every point.
void describe_comparisons(std::span<const SweepPoint> points, findings::Summary& summary);

/// Which structure to choose, or else the answer that the summary has already.
std::string answer_of(std::span<const SweepPoint> points, const findings::Summary& summary,
                      const model::RunSettings& settings);

/// Each point's reliability along its axis, as a table and as plots.
void describe_curves(std::span<const SweepPoint> points, findings::Summary& summary);

}  // namespace upsetmc::rcpu
