#pragma once

#include <cstddef>

#include "results/findings/summary.hpp"

namespace upsetmc::summary {

/// Sets each checked case's `ks.rejected` by Holm's procedure, and the summary's verdict.
void judge(findings::Summary& summary, double alpha);

bool is_checked(const findings::CaseSummary& summary);
bool is_rejected(const findings::CaseSummary& summary);

}  // namespace upsetmc::summary
