#pragma once

#include "model/subject.hpp"

namespace upsetmc::fit {

/// `[fit]`: the failure rates of rival implementations on one device, derated for temperature.
model::Subject subject();

}  // namespace upsetmc::fit
