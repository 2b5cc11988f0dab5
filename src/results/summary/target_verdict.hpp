#pragma once

#include <optional>
#include <span>

#include "models/interface/target.hpp"
#include "results/findings/summary.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::summary {

/// What a described case, with these `fields`, shows of a measure.
findings::Known measured(const model::TimedMeasure& timed, const model::CaseOutcome& outcome,
                         const findings::Record& fields);

/// By the exact value, or else by the whole interval. Nothing if that has the bound within it.
std::optional<bool> meets(const model::Target& target, const findings::Known& value);

/// Sets `target_value`, for a case that has a target.
void set_target_value(const model::CaseOutcome& outcome, findings::Record& fields);
/// Sets `target` from `target_value`.
void judge_target(const model::Target& target, findings::Record& fields);

/// Puts the verdict on `run.target` at the head of the answer and of the columns.
void present_target(std::span<const model::PlannedCase> planned, bool uncertain,
                    findings::Summary& summary);

}  // namespace upsetmc::summary
