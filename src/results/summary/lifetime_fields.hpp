#pragma once

#include "models/interface/case.hpp"
#include "results/findings/summary.hpp"
#include "results/stats/ks.hpp"

namespace upsetmc::summary {

/// Sets the fields that every lifetime model shares. `ks.rejected` is left null, since it
/// depends on the other cases. `ks` is null where there is no check. The simulated fields are
/// present if `from_run`, and null in a case that has no trials yet.
void set_lifetime_fields(const model::CaseOutcome& outcome, bool from_run,
                         const stats::KsComparison* ks, findings::Record& fields);

}  // namespace upsetmc::summary
