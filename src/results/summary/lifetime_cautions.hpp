#pragma once

#include "models/interface/case.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::summary {

/// Says where a simulated lifetime's estimates, which are in `out`'s fields, could mislead.
/// `alone` says that the study has no other case.
void add_lifetime_cautions(const model::CaseOutcome& outcome, bool alone, findings::Findings& out);

/// Whether the true MTTF may lie well above the simulated interval, through rare long lives.
bool mttf_may_be_longer(const kernels::Tally& tally, const findings::Record& fields);

/// Says why a case with no mission has an MTTF but no failure rate.
void explain_missing_rate(const model::RunSettings& settings, findings::Findings& out);

/// Why a case has no exact curve, and what to do about it, as one or two sentences.
std::string no_curve_notice(const model::Exact& exact, bool simulated);

}  // namespace upsetmc::summary
