#pragma once

#include <span>
#include <string>
#include <string_view>

#include "study/csv.hpp"

namespace upsetmc::study {

/// Whether a row with this label is a total whatever its numbers are: "Total", "Grand total:".
bool is_total_label(std::string_view label);

/// Takes out of `table`, with a warning, the rows that sum up others. `labels` has one for each
/// row.
void pass_over_totals(std::span<const std::string> labels, CsvTable& table);

}  // namespace upsetmc::study
