#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::radiation {

/// `[radiation]`: the upset rate that an environment and a device's cross-section give.
model::ModelKind model_kind();

}  // namespace upsetmc::radiation
