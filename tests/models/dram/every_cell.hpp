#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernels/code/code.hpp"
#include "kernels/core/tally.hpp"

namespace upsetmc::testing {

/// A small DRAM with decoders, described apart from the product's own types.
struct DecodedDram {
  int modules = 1, ranks = 2, chips = 4, pins = 2, banks = 2, rows = 2, columns = 16, burst = 4;
  kernels::code::Code code = kernels::code::reed_solomon(4, 2, 2, 1);
  std::string code_keys =
      "code = 'reed-solomon'\nsymbol_bits = 4\ndata_symbols = 2\ncheck_symbols = 2";
  int symbol_pins = 2;
  bool one_chip = false;
  std::optional<kernels::code::Code> die;
  std::string die_keys;
  std::vector<int> die_check_cells;  ///< If they are not the last ones.
  bool die_by_pins = false;
  double scrub_hours = kernels::never, die_scrub_hours = kernels::never;
  double horizon_hours = kernels::never;
  double one_pin_share = 0.5, flip_probability = 0.5, weak_cells = 0;
  int page_blocks = 0, retire_limit = 0;  ///< A page of -1 blocks is a row.
  double retire_delay_hours = 0;
  /// FIT by mode: bit, word, column, row, bank, multi_bank, multi_rank.
  std::array<double, 7> transient = {9e5, 3e5, 1e5, 1e5, 4e4, 2e4, 1e4};
  std::array<double, 7> permanent = {6e5, 1e5, 5e4, 5e4, 2e4, 1e4, 1e4};

  std::string study(std::uint64_t trials) const;
};

struct EveryCellResult {
  kernels::Tally tally;
  std::uint64_t silent = 0;
};

/// The model taken literally: a state for every cell, every fault of every module in order of time,
/// and a toss for every cell and a decoding of every word at each read.
EveryCellResult simulate_every_cell(const DecodedDram& dram, int trials);

}  // namespace upsetmc::testing
