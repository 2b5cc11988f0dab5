#pragma once

#include "memory/design.hpp"
#include "model/subject.hpp"

namespace upsetmc::memory {

Design read_design(model::Input& input);

}  // namespace upsetmc::memory
