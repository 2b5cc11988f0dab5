#pragma once

#include <cstdint>
#include <optional>

#include "kernels/dram/fleet.hpp"
#include "models/code/read/read_code.hpp"
#include "study/value.hpp"

namespace upsetmc::dram {

/// The organisation of a kind of memory, as public models have it. It gives defaults for keys.
struct Preset {
  kernels::dram::Geometry geometry;
  std::uint32_t burst_length = 0;
  code::Defaults code;
  std::uint32_t symbol_pins = 1;
  bool has_ddr5_die = false;
};

std::optional<Preset> read_preset(const study::Table& dram);

}  // namespace upsetmc::dram
