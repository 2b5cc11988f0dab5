#pragma once

#include <string_view>

#include "results/findings/summary.hpp"

namespace upsetmc::model {

/// For a model whose trials are counts and not lifetimes: sets `check.rejected` in each case that
/// has a `check.p_value`, by Holm's method, and words the verdict on the two methods named.
void judge_counts(findings::Summary& summary, std::string_view simulated, std::string_view exact);

}  // namespace upsetmc::model
