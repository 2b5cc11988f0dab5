#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "kernels/core/block.hpp"
#include "kernels/system/outcome.hpp"

namespace upsetmc::kernels::system {

inline constexpr std::size_t most_table_components = 16;
inline constexpr std::size_t most_table_states = 512;

/// What the TreeState does in every state that a small tree can reach, recorded once so that trials
/// can run side by side on vector lanes. Trials start in state 0.
struct Table {
  /// A move is taken when a random number of so many bits falls in its range.
  static constexpr unsigned choice_bits = 62;
  /// Where a move leads if not to a state.
  static constexpr std::size_t failure = most_table_states + 1;
  static constexpr std::size_t safety = most_table_states;

  struct Move {
    std::size_t next = failure;
    std::size_t counter = 0;  ///< Of a failure.
    std::int64_t end = 0;     ///< Of its range, which starts where the one before ends.
    std::vector<Step> steps;
  };
  struct State {
    double mean_hours = 0;    ///< Until the next event.
    std::vector<Move> moves;  ///< In the order of `next`.
  };

  Node top = 0;
  std::vector<State> states;
};

/// Null if the tree is too large, can never fail, or has chance beyond its clocks: an external
/// component, a failure at the start or an uncertain dependency. Also null if it needs upkeep.
std::shared_ptr<const Table> tabulate(const std::shared_ptr<const Tree>& tree);

/// Gillespie's direct method over the table. Throws OverBudget.
void run_table(const Table& table, const Limits& limits, const Block& block, Tally& tally);

}  // namespace upsetmc::kernels::system
