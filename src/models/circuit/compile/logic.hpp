#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"
#include "models/circuit/netlist/sites.hpp"

namespace upsetmc::circuit {

/// One cycle as a graph of small operations, each after its operands. The first nodes are the
/// inputs and then the stored bits; the last are the checks and then the stores, in their order.
struct Logic {
  enum class Kind : std::uint8_t {
    source,
    zero,
    buffer,
    all,
    parity,
    majority,
    check,
    check_alarm,
    store
  };
  struct Node {
    Kind kind = Kind::source;
    std::uint8_t arity = 0;
    std::array<Literal, 3> reads{};

    std::span<Literal> operands() { return {reads.data(), arity}; }
    std::span<const Literal> operands() const { return {reads.data(), arity}; }
  };
  /// A value that a fault on a site acts on.
  struct Place {
    std::uint32_t site = 0;
    Literal value = 0;
    std::uint16_t output = 0;
    std::uint16_t outputs = 1;
  };

  std::uint32_t inputs = 0;
  std::vector<bool> initial_state;
  std::vector<Node> nodes;
  std::size_t sites = 0;
  std::vector<Place> places;
  bool one_place_each = true;  ///< And a fault only inverts it.
  /// The cells whose own change may trigger them again. Each has one of the last checks, which is 1
  /// when that happens.
  std::vector<std::uint32_t> restless;
};

/// The columns of a stimulus. Where the clocking is not plain, a dump says more than the inputs at
/// the clock's rising edge.
struct Timing {
  /// The inputs come a second time, as they stood before the falling edge.
  bool two_samples = false;
  /// Whether that second sample ever differs.
  bool inputs_change_while_high = false;
  /// Each clock's level comes last: before the rising edges, after them, and at the cycle's end.
  bool clock_levels = false;

  std::size_t first_clock_column(const Netlist& netlist) const {
    return netlist.inputs.size() * (two_samples ? 2 : 1);
  }
  std::size_t columns(const Netlist& netlist) const {
    return first_clock_column(netlist) + (clock_levels ? 3 * netlist.clocking.clocks.size() : 0);
  }
};

struct Lowering {
  const Netlist& netlist;
  const Sites& sites;
  /// The nets that are compared in every cycle. Their checks come first, and then the alarms'.
  std::span<const Wire> checked;
  std::span<const Wire> alarms;
  Timing timing;
  bool stuck_at = false;
};

/// The first stored bits keep the order of the cells, with the three copies of one side by side.
Logic lower(const Lowering& request);

}  // namespace upsetmc::circuit
