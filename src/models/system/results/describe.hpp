#pragma once

#include "models/interface/model_kind.hpp"
#include "models/system/system_case.hpp"

namespace upsetmc::system {

class Solution;

/// The `components` table and its plots. `solution` may be null.
void describe_components(const Design& design, const Budgets& budgets,
                         const model::CaseOutcome& outcome, const Solution* solution,
                         findings::Findings& out);

/// The `cut_sets` table, if the tree is static. `solution` may be null.
void describe_cut_sets(const Design& design, const Budgets& budgets,
                       const model::RunSettings& settings, const Solution* solution,
                       findings::Findings& out);

/// The `traces` table, if the tally has any.
void describe_traces(const Design& design, const kernels::Tally& tally, findings::Findings& out);

/// The fields, cautions and plot of a design that goes on after a failure.
void describe_availability(const Design& design, const Budgets& budgets,
                           const model::CaseOutcome& outcome, findings::Findings& out);

/// Those fields, as a target names them.
std::vector<model::Measure> availability_measures();
/// One of them, if the design has an exact value for it.
std::optional<double> exact_availability(const Design& design, const Budgets& budgets,
                                         const std::string& field, double mission_hours);

/// Whether an Open-PSA tree's top event may end again, so that the question is if it holds at a
/// time.
bool top_may_end(const Design& design);

/// The answer and the columns, where those of a lifetime would miss the study's question.
void conclude_system(std::span<const model::PlannedCase> cases, findings::Summary& summary);

}  // namespace upsetmc::system
