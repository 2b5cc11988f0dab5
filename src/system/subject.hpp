#pragma once

#include "model/subject.hpp"

namespace upsetmc::system {

/// `[system]`: any structure of components, or a Galileo fault tree.
model::Subject subject();

}  // namespace upsetmc::system
