#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "kernels/core/block.hpp"
#include "kernels/system/outcome.hpp"

namespace upsetmc::kernels::system {

inline constexpr std::size_t most_table_components = 16;
inline constexpr std::size_t most_table_states = 512;

/// What the Machine does in every state that a small tree can reach, recorded once so that trials
/// can run side by side on vector lanes. Trials start in state 0.
struct Table {
  /// A move is one word. From the lowest bit: the next state, the counter that a system failure
  /// adds to, the move's number in `steps`, and the two flags.
  static constexpr unsigned counter_shift = 16;
  static constexpr unsigned number_shift = 32;
  static constexpr std::uint64_t field = 0xFFFF;
  static constexpr std::uint64_t safe_flag = std::uint64_t{1} << 62U;
  static constexpr std::uint64_t last_flag = std::uint64_t{1} << 63U;

  Node top = 0;
  std::size_t counters = 0;
  std::vector<double> mean_hours;  ///< In each state, until the next event.
  /// Walker's alias method: each state has 2^column_bits cells, and each cell two moves. The first
  /// is taken when 63 random bits are below the cell's threshold.
  int column_bits = 1;
  std::vector<std::int64_t> thresholds;
  std::vector<std::uint64_t> moves;
  std::vector<std::vector<Step>> steps;
};

/// Null if the tree is too large, can never fail, or has chance beyond its clocks: an external
/// component, a failure at the start or an uncertain dependency.
std::shared_ptr<const Table> tabulate(const std::shared_ptr<const Tree>& tree);

/// Gillespie's direct method over the table. Throws OverBudget.
void run_table(const Table& table, const Limits& limits, const Block& block, Tally& tally);

}  // namespace upsetmc::kernels::system
