#pragma once

#include "memory/design.hpp"
#include "model/case.hpp"

namespace upsetmc::memory {

/// For a memory with a rate profile: what its mean rate would have predicted, and the plots.
void describe_profile(const Memory& memory, const model::Evidence& evidence,
                      findings::Findings& out);

}  // namespace upsetmc::memory
