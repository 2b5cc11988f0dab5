#pragma once

#include <span>
#include <vector>

#include "models/interface/model_kind.hpp"
#include "models/memory/design.hpp"
#include "models/memory/read/region_keys.hpp"

namespace upsetmc::memory {

std::vector<double> read_burst_shares(const study::Value& value);

/// Sets the upset rates of a memory whose regions have been read from `keys`, and their profile.
void read_upset_rates(std::span<const RegionKeys> keys, model::Input& input, Design& design);

}  // namespace upsetmc::memory
