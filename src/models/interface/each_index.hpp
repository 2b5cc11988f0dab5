#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace upsetmc::model {

/// Told after each item of a step that may be long, by one thread at a time. It may be empty.
using ProgressReport =
    std::function<void(std::string_view step, std::size_t done, std::size_t total)>;

/// Calls `work` for each index below `count`, on all threads. The first exception ends the loop
/// and is thrown again.
void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work,
                    std::string_view step = {}, const ProgressReport& progress = {});

}  // namespace upsetmc::model
