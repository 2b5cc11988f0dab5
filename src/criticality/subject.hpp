#pragma once

#include "model/subject.hpp"

namespace upsetmc::criticality {

/// `[criticality]`: ranks a design's components by the harm that a soft error in each can do.
model::Subject subject();

}  // namespace upsetmc::criticality
