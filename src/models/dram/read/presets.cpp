#include "models/dram/read/presets.hpp"

#include <array>

namespace upsetmc::dram {

std::optional<Preset> read_preset(const study::Table& dram) {
  const auto name = dram.find("preset");
  if (!name) return std::nullopt;
  using kernels::code::reed_solomon;
  // DRAM ranks, chips, pins, banks, rows and columns. DDR4 chips hold 8 Gbit, and the others 16.
  const std::array<Preset, 7> presets = {{
      {{1, 18, 4, 16, 131072, 1024}, 8, reed_solomon(8, 16, 2, 1), 4},
      {{1, 9, 8, 16, 65536, 1024}, 8, kernels::code::hsiao(64)},
      {{1, 10, 4, 32, 65536, 2048}, 16, reed_solomon(8, 8, 2, 1), 4, true},
      {{1, 9, 4, 32, 65536, 2048}, 16, reed_solomon(8, 32, 4, 2), 1, true},
      {{1, 5, 8, 32, 65536, 1024}, 16, reed_solomon(8, 8, 2, 1), 4, true},
      {{1, 4, 8, 32, 65536, 1024}, 16, kernels::code::bch(32, 0, false), 1, true},
      // The die's own code reports to the host, so it stands as the rank's. Its 32 check bits and
      // the host's 16 spare bits count as six more pins.
      {{1, 1, 38, 128, 16384, 256}, 8, reed_solomon(16, 17, 2, 1), 2},
  }};
  return presets.at(name->choice(
      {"ddr4-18x4", "ddr4-9x8", "ddr5-10x4", "ddr5-9x4", "ddr5-5x8", "ddr5-4x8", "hbm3"}));
}

}  // namespace upsetmc::dram
