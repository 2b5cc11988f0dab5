#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/circuit/program.hpp"

namespace upsetmc::kernels::circuit {

/// How far a cycle has got.
struct Cursor {
  std::uint32_t op = 0;
  std::uint32_t run = 0;
};

/// Carries out the ops from the cursor up to `end`, and moves the cursor there.
void evaluate(const Program& program, Signal* slots, Cursor& cursor, std::uint32_t end);

/// Fills `count` signals from as many rows of bits, `stride` words apart, starting at bit
/// `first_bit` of each. Reads up to one word beyond the bits that it takes.
void load_signals(const std::uint64_t* rows, std::size_t stride, std::size_t first_bit,
                  std::size_t count, Signal* out);

}  // namespace upsetmc::kernels::circuit
