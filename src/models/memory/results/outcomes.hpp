#pragma once

#include <optional>

#include "models/interface/case.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

/// Bits a day in the bursts that a clean row survives. Nearly all are corrected, in any memory that
/// absorbs many upsets before it fails.
double expected_corrections(const Memory& memory, const Region& region);

/// The constant rate with the same unreliability at the mission time, or else 1 / MTTF.
/// Nothing where there is no mission and 1 / MTTF would hide early failures.
std::optional<double> fit_of(const model::LifetimeCurve& curve, const model::RunSettings& settings);

/// Whether a word can fail with more errors than its code is sure to detect.
bool may_exceed_detection(const Memory& memory, const Region& region);

/// Adds what becomes of the upsets: how many are corrected, and which failures the code notices.
void describe_outcomes(const Memory& memory, const model::CaseOutcome& outcome,
                       findings::Findings& out);

}  // namespace upsetmc::memory
