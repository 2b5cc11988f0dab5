#pragma once

#include <span>

#include "models/interface/model_kind.hpp"

namespace upsetmc::catalog {

/// Every kind of model. The list itself is in this folder's CMakeLists.txt.
std::span<const model::ModelKind> model_kinds();

}  // namespace upsetmc::catalog
