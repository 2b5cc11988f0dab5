#pragma once

#include "kernels/circuit/bit_matrix.hpp"
#include "kernels/circuit/program.hpp"
#include "kernels/circuit/start_cycles.hpp"
#include "kernels/core/block.hpp"

namespace upsetmc::kernels::circuit {

/// The fault-free run.
struct Golden {
  BitMatrix ports;   ///< For each cycle, the inputs and then what the checks read.
  BitMatrix starts;  ///< For each start cycle, the flip-flops before its slice.
  BitMatrix ends;    ///< And after the slice's last clock edge.
};

/// `stimulus` has a row for each cycle and a column for each input.
Golden run_golden(const Program& program, const BitMatrix& stimulus,
                  const StartCycles& start_cycles, const StopToken& stop);

}  // namespace upsetmc::kernels::circuit
