#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::fit {

/// `[fit]`: the failure rates of rival implementations on one device, derated for temperature.
model::ModelKind model_kind();

}  // namespace upsetmc::fit
