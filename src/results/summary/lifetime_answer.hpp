#pragma once

#include <optional>
#include <span>

#include "models/interface/target.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::summary {

/// Sets the opening answer and the columns that suit what a lifetime model's cases hold. The
/// answer keeps to the `focus`, if a target or `[uncertainty]` gives one.
void present_lifetimes(std::span<const model::PlannedCase> planned,
                       std::optional<model::LifetimeMeasure> focus, findings::Summary& summary);

}  // namespace upsetmc::summary
