#pragma once

#include "models/interface/model_kind.hpp"
#include "models/system/design.hpp"

namespace upsetmc::system {

/// The tree that a `[system]` table spells out with `works`, components and the rest.
Draft read_draft(const study::Table& table, model::Input& input);

}  // namespace upsetmc::system
