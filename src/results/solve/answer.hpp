#pragma once

#include "models/interface/target.hpp"
#include "results/findings/summary.hpp"
#include "results/solve/unknown.hpp"

namespace upsetmc::solve {

/// The values of a case's `status` field.
namespace status {
inline constexpr const char* solved = "solved";
inline constexpr const char* always_met = "always_met";
inline constexpr const char* out_of_reach = "out_of_reach";
inline constexpr const char* several_limits = "several_limits";
inline constexpr const char* undecided = "undecided";
inline constexpr const char* no_exact_curve = "no_exact_curve";
}  // namespace status

/// Solves one case of `unknown`'s plan. Safe to call from several threads.
findings::CaseSummary answer(const Unknown& unknown, const model::PlannedCase& planned,
                             const model::Target& target);

}  // namespace upsetmc::solve
