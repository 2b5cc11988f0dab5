#pragma once

#include "models/radiation/design.hpp"

namespace upsetmc::radiation {

/// Adds to the cautions and notes of `design` what could make the source's rate mislead.
void add_doubts(const SpaceSource& source, Design& design);

}  // namespace upsetmc::radiation
