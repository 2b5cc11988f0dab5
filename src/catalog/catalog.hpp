#pragma once

#include <span>

#include "model/subject.hpp"

namespace upsetmc::catalog {

/// Every kind of model. The list itself is in this folder's CMakeLists.txt.
std::span<const model::Subject> subjects();

}  // namespace upsetmc::catalog
