#pragma once

#include <string>

#include "kernels/dram/fleet.hpp"
#include "models/interface/model_kind.hpp"

namespace upsetmc::dram {

using kernels::dram::Fleet;

/// A DRAM whose `ecc` counts wrong bits or chips, and runs no decoder.
struct CountedDesign {
  Fleet fleet;
  std::string impossible;  ///< Why the check chips cannot give the code; empty if they can.
};

CountedDesign read_counted(const study::Table& table, model::Input& input);

}  // namespace upsetmc::dram
