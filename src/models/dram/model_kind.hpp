#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::dram {

/// `[dram]`: modules of DRAM chips under SEC-DED or Chipkill.
model::ModelKind model_kind();

}  // namespace upsetmc::dram
