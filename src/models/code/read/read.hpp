#pragma once

#include "models/code/design.hpp"
#include "models/interface/model_kind.hpp"

namespace upsetmc::code {

Design read_design(model::Input& input);

}  // namespace upsetmc::code
