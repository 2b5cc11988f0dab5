#pragma once

#include <cstddef>

#include "results/findings/summary.hpp"

namespace upsetmc::summary {

/// Sets each checked case's `ks.rejected` by Holm's procedure, and the summary's verdict.
void judge(findings::Summary& summary);

/// By the KS check, or by a model's own, which sets `check.p_value` and `check.rejected`.
bool is_checked(const findings::CaseSummary& summary);
bool is_rejected(const findings::CaseSummary& summary);

}  // namespace upsetmc::summary
