#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "study/value.hpp"

namespace upsetmc::study {

/// The hours from the first row to each, by the column `key`, which must ascend strictly. It holds
/// durations, times as h:mm:ss, or dates with or without a time of day.
std::vector<double> elapsed_hours(std::span<const Table> rows, std::string_view key);

}  // namespace upsetmc::study
