#pragma once

#include <memory>

#include "models/dram/read/read_counted.hpp"
#include "models/dram/read/read_decoded.hpp"

namespace upsetmc::dram {

/// `origin` is that of the table, for refusing a run that could not end.
std::shared_ptr<const model::Case> counted_case(CountedDesign design,
                                                const model::RunSettings& settings, Origin origin);
std::shared_ptr<const model::Case> decoded_case(decoded::Design design,
                                                const model::RunSettings& settings, Origin origin);

}  // namespace upsetmc::dram
