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
  check,        ///< Marks the trials in which `a` differs from its golden value, in `b`.
  check_alarm,  ///< The same, with a mark of its own.
};
inline constexpr std::size_t opcode_count = static_cast<std::size_t>(Opcode::check_alarm) + 1;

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

/// One of several points at which a fault on a cell acts: on each output for a stuck-at fault, and
/// each time that the cell is evaluated within a cycle.
struct Place {
  Site site;
  std::uint32_t rank = 0;  ///< Of two places before one op, the one upstream has the lower rank.
  std::uint16_t output = 0;
  std::uint16_t outputs = 1;  ///< That the cell has.
  bool inverted = false;      ///< The slot holds the complement of the output.
};

/// One clock cycle as straight-line code. The last ops store the flip-flops' next values.
/// The slots are: the failed trials, those with an alarm, the inputs, the golden values of the
/// checks, the flip-flops, and then intermediate values.
struct Program {
  static constexpr std::uint32_t failed_slot = 0;
  static constexpr std::uint32_t alarm_slot = 1;
  static constexpr std::uint32_t first_input = 2;

  std::uint32_t inputs = 0;
  std::uint32_t checks = 0;
  std::uint32_t states = 0;
  std::uint32_t slots = 0;
  std::vector<Op> ops;
  std::vector<Run> runs;
  /// Empty if the program has `places` instead.
  std::vector<Site> sites;
  /// Those of site s run from first_place[s] to first_place[s + 1].
  std::vector<Place> places;
  std::vector<std::uint32_t> first_place;
  std::vector<bool> initial_state;
  /// For each check, whether it reads the complement of its net.
  std::vector<bool> inverted_checks;

  bool has_places() const { return !first_place.empty(); }
  std::size_t site_count() const { return has_places() ? first_place.size() - 1 : sites.size(); }
  std::uint32_t first_check() const { return first_input + inputs; }
  std::uint32_t first_state() const { return first_check() + checks; }
};

}  // namespace upsetmc::kernels::circuit
