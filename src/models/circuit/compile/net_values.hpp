#pragma once

#include <span>
#include <vector>

#include "models/circuit/compile/cell_logic.hpp"

namespace upsetmc::circuit {

/// The values of the nets as a cycle goes on. A cell gets new nodes only when its output is asked
/// for and something that it reads has changed, so most gates are evaluated once in a cycle.
class NetValues {
 public:
  /// Stands for a value that was never seen.
  static constexpr Literal unseen = ~Literal{0};

  NetValues(const Netlist& netlist, CellLogic& logic);

  /// Call it after changing an input, a clock or a stored bit.
  void begin_round() { ++round_; }
  /// The cell stores something new.
  void mark_stale(std::size_t cell) { stale_[cell] = true; }
  /// Hits on the clock tree act only while the clock is high.
  void expose_clock_tree(bool exposed);

  Literal value(Wire net);
  /// Brings some of a cell's pins up to date, and notes their values in `seen`, which is laid out
  /// as the netlist's pins. Returns whether any differs from what was there.
  bool read_pins(const Cell& cell, std::span<const std::uint32_t> pins, std::vector<Literal>& seen);

 private:
  struct Frame {
    std::uint32_t cell;
    std::uint32_t pins_done;
  };

  void open(Wire net);
  bool note_pins(const Cell& cell, std::span<const std::uint32_t> pins, std::vector<Literal>& seen);

  const Netlist& netlist_;
  CellLogic& logic_;
  std::vector<std::uint32_t> drivers_;               ///< By net.
  std::vector<std::vector<std::uint32_t>> passing_;  ///< By type.
  std::vector<std::uint32_t> last_round_;            ///< By cell: when it was last looked at.
  std::vector<bool> stale_;
  std::vector<Literal> seen_;
  std::vector<Frame> stack_;
  std::uint32_t round_ = 1;
  bool tree_exposed_ = false;
};

}  // namespace upsetmc::circuit
