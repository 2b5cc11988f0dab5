#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::system {

/// `[system]`: any structure of components, or a Galileo fault tree.
model::ModelKind model_kind();

}  // namespace upsetmc::system
