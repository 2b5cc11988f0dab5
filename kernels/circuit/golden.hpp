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

/// Runs a program without faults, one cycle at a time. It shares no code with the kernel.
class ScalarRun {
 public:
  explicit ScalarRun(const Program& program);

  /// Runs one cycle on a row of the stimulus.
  void step(const BitMatrix& stimulus, std::size_t row);
  /// The value that a checked net had in that cycle.
  bool checked(std::size_t check) const {
    return (values_[program_.first_check() + check] != 0) != program_.inverted_checks[check];
  }
  /// A byte for each slot.
  const std::uint8_t* values() const { return values_.data(); }

 private:
  const Program& program_;
  std::vector<std::uint8_t> values_;
};

/// `stimulus` has a row for each cycle and a column for each input.
Golden run_golden(const Program& program, const BitMatrix& stimulus,
                  const StartCycles& start_cycles, const StopToken& stop);

}  // namespace upsetmc::kernels::circuit
