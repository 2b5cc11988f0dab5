#pragma once

#include "models/interface/model_kind.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

Design read_design(model::Input& input);

}  // namespace upsetmc::memory
