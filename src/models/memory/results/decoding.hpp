#pragma once

#include <vector>

#include "models/interface/case.hpp"
#include "models/memory/design.hpp"

/// The two kinds of failure: a detected uncorrectable error (DUE), which the decoder flags, and
/// silent data corruption (SDC), which it passes as correct.
namespace upsetmc::memory {

/// For a memory whose regions all have a named code.
void describe_decoding(const Design& design, const model::CaseOutcome& outcome,
                       findings::Findings& out);

/// Adds their columns and their part of the answer. False if the memories have no decoders.
bool conclude_decoding(findings::Summary& summary);

std::vector<model::Measure> decoding_measures();

}  // namespace upsetmc::memory
