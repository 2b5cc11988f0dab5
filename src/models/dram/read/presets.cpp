#include "models/dram/read/presets.hpp"

#include <array>

namespace upsetmc::dram {

std::optional<Preset> read_preset(const study::Table& dram) {
  const auto name = dram.find("preset");
  if (!name) return std::nullopt;
  const auto reed_solomon = [](std::string_view symbol_bits, std::string_view data_symbols,
                               std::string_view check_symbols) {
    return code::Defaults{.code = "reed-solomon",
                          .data_symbols = data_symbols,
                          .check_symbols = check_symbols,
                          .symbol_bits = symbol_bits};
  };
  // DRAM ranks, chips, pins, banks, rows and columns. DDR4 chips hold 8 Gbit, and the others 16.
  const std::array<Preset, 7> presets = {{
      {{1, 18, 4, 16, 131072, 1024}, 8, reed_solomon("8", "16", "2"), 4},
      {{1, 9, 8, 16, 65536, 1024}, 8, {.code = "hsiao", .data_bits = "64"}},
      {{1, 10, 4, 32, 65536, 2048}, 16, reed_solomon("8", "8", "2"), 4, true},
      {{1, 9, 4, 32, 65536, 2048}, 16, reed_solomon("8", "32", "4"), 1, true},
      {{1, 5, 8, 32, 65536, 1024}, 16, reed_solomon("8", "8", "2"), 4, true},
      {{1, 4, 8, 32, 65536, 1024}, 16, {.code = "none", .data_bits = "32"}, 1, true},
      // The die's own code reports to the host, so it stands as the rank's. Its 32 check bits and
      // the host's 16 spare bits count as six more pins.
      {{1, 1, 38, 128, 16384, 256}, 8, reed_solomon("16", "17", "2"), 2},
  }};
  return presets.at(name->choice(
      {"ddr4-18x4", "ddr4-9x8", "ddr5-10x4", "ddr5-9x4", "ddr5-5x8", "ddr5-4x8", "hbm3"}));
}

}  // namespace upsetmc::dram
