#pragma once

#include <cstdint>
#include <optional>

#include "kernels/code/code.hpp"
#include "kernels/dram/fleet.hpp"
#include "study/value.hpp"

namespace upsetmc::dram {

/// The organisation of a kind of memory, as public models have it. It gives defaults for keys.
struct Preset {
  kernels::dram::Geometry geometry;
  std::uint32_t burst_length = 0;
  kernels::code::Code code;
  std::uint32_t symbol_pins = 1;
  bool has_ddr5_die = false;
};

std::optional<Preset> read_preset(const study::Table& dram);

}  // namespace upsetmc::dram
