#pragma once

#include <memory>

#include "models/interface/curve.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

/// The lifetime of a patrolled memory that can fail, under single-bit upsets at a constant rate.
/// Its regions have one scrub interval.
std::shared_ptr<const model::LifetimeCurve> patrol_curve(const Memory& memory);

}  // namespace upsetmc::memory
