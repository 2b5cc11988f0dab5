#pragma once

#include "models/radiation/design.hpp"

namespace upsetmc::radiation {

/// Adds to the cautions and notes of `design` what could make the source's rate mislead. They
/// speak of the fit's interval only if it is to be shown.
void add_doubts(const SpaceSource& source, bool shows_interval, Design& design);

}  // namespace upsetmc::radiation
