#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::dram {

/// `[dram]`: modules of DRAM chips, under a code that counts errors or under real decoders.
model::ModelKind model_kind();

}  // namespace upsetmc::dram
