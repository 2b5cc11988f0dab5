#pragma once

#include "models/interface/model_kind.hpp"
#include "models/memory/design.hpp"
#include "models/memory/read/region_keys.hpp"

namespace upsetmc::memory {

/// Sets the size of a region's word and what its code does, whether that is named or spelled out.
void read_word(const RegionKeys& keys, model::Input& input, Region& region, Design::Label& label);

}  // namespace upsetmc::memory
