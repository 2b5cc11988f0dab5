#pragma once

#include <string>

#include "results/findings/summary.hpp"

namespace upsetmc::code {

/// Opens a parameter sweep's plots with the detected and the silent failures of each case, from the
/// estimates `due_field` and `sdc_field`. Nothing is added if there is no figure above 0.
void plot_outcomes_by_case(const std::string& due_field, const std::string& sdc_field,
                           const std::string& axis_label, findings::Summary& summary);

}  // namespace upsetmc::code
