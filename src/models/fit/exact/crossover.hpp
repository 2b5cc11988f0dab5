#pragma once

#include <optional>

#include "models/fit/protected_memory.hpp"

namespace upsetmc::fit {

/// The least factor on the upset rates, or on the sizes, of both memories at which the
/// implementation whose logic costs `extra_logic_fit` more has the lower total. Nothing if there is
/// none before failure becomes certain or a memory leaves its supported range.
std::optional<double> crossover_factor(const ProtectedMemory& cheaper,
                                       const ProtectedMemory& costlier, double extra_logic_fit,
                                       CrossoverKey varied);

}  // namespace upsetmc::fit
