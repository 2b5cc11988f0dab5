#pragma once

#include <span>

#include "models/interface/model_kind.hpp"
#include "models/memory/design.hpp"
#include "models/memory/read/region_keys.hpp"

namespace upsetmc::memory {

/// Sets the scrub passes of a memory whose regions have been read from `keys`, with their rates.
void read_scrubbers(std::span<const RegionKeys> keys, model::Input& input, Design& design);

}  // namespace upsetmc::memory
