#pragma once

#include <string>

#include "models/interface/plan.hpp"
#include "store/reader.hpp"

// What must be said, and left unsaid, of a file that lacks trials.
namespace upsetmc::summary {

/// Empty for a whole file.
std::string partial_notice(const store::Reader& file, const model::Plan& plan);

/// A stop drops the block in each thread's hands, and long lives take longest to simulate. That
/// biases a case by about threads / trials: true if this could reach a fifth of a standard error.
bool may_lean_short(const store::Header& header, const model::CaseOutcome& outcome);

/// Sets every interval and the KS check to null, and says why.
void withhold_confidence(findings::Findings& out);

}  // namespace upsetmc::summary
