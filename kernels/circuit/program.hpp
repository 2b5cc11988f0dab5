#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace upsetmc::kernels::circuit {

/// A pass simulates this many trials at once, one in each bit, whatever the vector width.
inline constexpr std::size_t pass_trials = 512;
inline constexpr std::size_t pass_words = pass_trials / 64;

/// One net's value in every trial of a pass.
struct alignas(64) Signal {
  std::array<std::uint64_t, pass_words> words{};

  bool bit(std::size_t lane) const { return ((words[lane / 64] >> (lane % 64)) & 1U) != 0; }
  void flip(std::size_t lane) { words[lane / 64] ^= std::uint64_t{1} << (lane % 64); }
};

/// A slot may hold a net or its complement, so these few cover every pattern of inversions.
enum class Opcode : std::uint8_t {
  zero,
  copy,
  invert,
  a_and_b,
  a_and_not_b,
  a_or_b,
  a_xor_b,
  a_and_b_and_c,
  a_and_b_and_not_c,
  a_and_not_b_and_not_c,
  a_or_b_or_c,
  majority,
  majority_with_not_c,
  check,  ///< Marks the trials in which `a` differs from its golden value, in `b`.
};
inline constexpr std::size_t opcode_count = static_cast<std::size_t>(Opcode::check) + 1;

/// Slots of the result and the operands; an unused operand is 0.
struct Op {
  std::uint32_t out = 0;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  std::uint32_t c = 0;
};

/// Consecutive ops with one opcode, which makes the inner loops free of branches.
struct Run {
  Opcode opcode = Opcode::zero;
  std::uint32_t end = 0;
};

/// What a hit on one cell does: it inverts `slot` just before op `before_op`.
struct Site {
  std::uint32_t before_op = 0;
  std::uint32_t slot = 0;
  /// The cell is a buffer or inverter that only this op reads, so the slot is restored after it.
  bool one_op = false;
};

/// One clock cycle as straight-line code. The last ops store the flip-flops' next values.
/// The slots are: the failed trials, the inputs, the golden values of the checks, the flip-flops,
/// and then intermediate values.
struct Program {
  static constexpr std::uint32_t failed_slot = 0;
  static constexpr std::uint32_t first_input = 1;

  std::uint32_t inputs = 0;
  std::uint32_t checks = 0;
  std::uint32_t states = 0;
  std::uint32_t slots = 0;
  std::vector<Op> ops;
  std::vector<Run> runs;
  std::vector<Site> sites;
  std::vector<bool> initial_state;
  /// For each check, whether it reads the complement of its net.
  std::vector<bool> inverted_checks;

  std::uint32_t first_check() const { return first_input + inputs; }
  std::uint32_t first_state() const { return first_check() + checks; }
};

}  // namespace upsetmc::kernels::circuit
