#pragma once

#include "model/subject.hpp"

namespace upsetmc::dram {

/// `[dram]`: modules of DRAM chips under SEC-DED or Chipkill.
model::Subject subject();

}  // namespace upsetmc::dram
