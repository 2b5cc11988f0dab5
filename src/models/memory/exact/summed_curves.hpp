#pragma once

#include <memory>
#include <vector>

#include "models/interface/curve.hpp"
#include "models/memory/design.hpp"

/// Regions fail independently, so their hazards add. The MTTF of these curves is found by
/// quadrature alone, and is less precise than that of the others.
namespace upsetmc::memory {

/// For a memory that can fail, under single-bit upsets and a rate profile.
model::Exact profiled_curve(const Memory& memory);

struct WeightedCurve {
  std::shared_ptr<const model::LifetimeCurve> curve;
  double weight = 1;
};

/// For a memory whose hazard is the weighted sum of these curves' hazards.
std::shared_ptr<const model::LifetimeCurve> summed_curve(const Memory& memory,
                                                         std::vector<WeightedCurve> parts);

}  // namespace upsetmc::memory
