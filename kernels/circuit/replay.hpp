#pragma once

#include <cstdint>
#include <vector>

#include "kernels/circuit/bit_matrix.hpp"
#include "kernels/circuit/program.hpp"
#include "kernels/circuit/start_cycles.hpp"

namespace upsetmc::kernels::circuit {

/// Serves recorded values to a pass, whose lanes stand at different start cycles.
///
/// That takes a transposition of bits. The start cycles come round in a fixed order, so one table
/// in that order serves every pass by a shift. Where the table would be too large, each pass
/// transposes for itself, with the same result.
class Replay {
 public:
  /// Step s of start cycle c is row first + c * pitch + s of the record.
  struct Rows {
    std::uint64_t first = 0;
    std::uint64_t pitch = 1;
    std::uint64_t steps = 1;
  };

  Replay(BitMatrix record, Rows rows, const StartCycles& start_cycles,
         std::size_t most_table_bytes);

  /// Fills one signal for each column of the record, for the pass that starts at `first_trial`.
  void load(std::uint64_t step, std::uint64_t first_trial, Signal* out) const;

 private:
  /// Writes the values in 64 trials to out[0], out[stride], ..., one word for each column.
  void transpose(std::uint64_t step, std::uint64_t first_trial, std::uint64_t* out,
                 std::size_t stride) const;

  BitMatrix record_;
  Rows rows_;
  StartCycles start_cycles_;
  std::size_t columns_;
  std::size_t table_stride_;
  std::vector<std::uint64_t> table_;  ///< By step, column and trial.
};

}  // namespace upsetmc::kernels::circuit
