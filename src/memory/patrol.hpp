#pragma once

#include <memory>

#include "memory/design.hpp"
#include "model/curve.hpp"

namespace upsetmc::memory {

/// The lifetime of a patrolled memory that can fail, under single-bit upsets at a constant rate.
std::shared_ptr<const model::LifetimeCurve> patrol_curve(const Memory& memory);

}  // namespace upsetmc::memory
