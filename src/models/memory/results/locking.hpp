#pragma once

#include <optional>
#include <string>

#include "models/interface/case.hpp"
#include "models/memory/design.hpp"

/// Scrub passes that clear a region at one instant, or in a part of their period, may meet the same
/// places in a rate profile for ever. They are then locked to it, as no real scrubber is.
namespace upsetmc::memory {

/// Adds what a scrubber that is not locked would give, and a caution if that is different.
void describe_locking(const Memory& memory, const model::CaseOutcome& outcome,
                      findings::Findings& out);

std::optional<model::Irregularity> locking_irregularity(const Design& design,
                                                        const std::string& key);

}  // namespace upsetmc::memory
