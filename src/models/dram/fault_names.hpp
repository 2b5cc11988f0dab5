#pragma once

#include <array>
#include <string>
#include <string_view>

#include "kernels/dram/fleet.hpp"

namespace upsetmc::dram {

/// In the order of kernels::dram::Mode.
inline constexpr std::array<std::string_view, kernels::dram::mode_count> mode_names = {
    "bit", "word", "column", "row", "bank", "multi_bank", "multi_rank"};

inline std::string kind_name(std::size_t kind) {
  return (kernels::dram::is_permanent(kind) ? "permanent " : "transient ") +
         std::string(mode_names[kind % mode_names.size()]);
}

}  // namespace upsetmc::dram
