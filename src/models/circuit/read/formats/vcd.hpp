#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/circuit/bit_matrix.hpp"

namespace upsetmc::circuit {

struct VcdSampling {
  std::vector<std::string> inputs;  ///< A bit of a bus is named as in "data[3]".
  std::string clock;                ///< Empty for the first of clk, clock and ck, in either case.
  bool falling_edge = false;
  std::optional<std::string> scope;  ///< By default, the outermost that holds all the signals.
  bool unknown_is_zero = false;
  std::size_t most_cycles = 0;
};

struct VcdSamples {
  kernels::circuit::BitMatrix cycles;
  /// For each input, whether it had a pulse that no clock edge saw.
  std::vector<bool> missed_pulses;
};

/// One row for each clock edge of a value change dump, with the inputs as they stood just before
/// the time of the edge. Stops after `most_cycles` + 1 rows.
VcdSamples parse_vcd(std::string_view text, const std::string& file, const VcdSampling& sampling);

}  // namespace upsetmc::circuit
