#pragma once

#include <array>
#include <string_view>

#include "kernels/dram/fleet.hpp"
#include "study/value.hpp"

namespace upsetmc::dram {

using kernels::dram::Fleet;

/// In the order of kernels::dram::Mode.
inline constexpr std::array<std::string_view, kernels::dram::mode_count> mode_names = {
    "bit", "word", "column", "row", "bank", "multi_bank", "multi_rank"};

Fleet read_fleet(const study::Value& dram);

}  // namespace upsetmc::dram
