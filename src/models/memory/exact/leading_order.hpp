#pragma once

#include <memory>

#include "models/interface/curve.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

/// The chance that a clean row survives a burst of that length. Under a symbol code with
/// interleaving, it looks only at the first word that the burst covers.
double survival_of_burst(const Region& region, std::uint32_t length);

/// An approximate lifetime under multi-cell upsets. It counts the smallest sets of bursts that make
/// a word fail, and takes their timing from memories under single-bit upsets. Null where a row is
/// struck too often for that.
std::shared_ptr<const model::LifetimeCurve> leading_order_lifetime(const Memory& memory);

}  // namespace upsetmc::memory
