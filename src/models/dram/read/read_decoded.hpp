#pragma once

#include "kernels/dram/decoded/design.hpp"
#include "models/interface/model_kind.hpp"

namespace upsetmc::dram {

namespace decoded = kernels::dram::decoded;

/// A DRAM that has a `preset`, a `code` or a `parity_check`.
decoded::Design read_decoded(const study::Table& dram, model::Input& input);

}  // namespace upsetmc::dram
