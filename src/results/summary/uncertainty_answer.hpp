#pragma once

#include "models/interface/plan.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::summary {

/// Adds what the samples of `[uncertainty]` show to the answer and to the columns.
void present_uncertainty(const model::Plan& plan, findings::Summary& summary);

}  // namespace upsetmc::summary
