#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "models/circuit/setup.hpp"

namespace upsetmc::circuit::test {

/// Simulates one trial at a time, cell by cell, straight from the netlist. It shares nothing with
/// the compiler or the kernel.
class PlainSimulator {
 public:
  enum class Outcome { unchanged, latent, visible };
  /// Cycles of the slice, each with a site that is inverted in it.
  using Faults = std::set<std::pair<std::uint64_t, std::size_t>>;
  /// For a site and one of its outputs, the level that it is held at.
  using Stuck = std::map<std::pair<std::size_t, std::size_t>, bool>;

  explicit PlainSimulator(const Setup& setup);

  /// Also sets `alarmed`, if it is given.
  Outcome slice(std::uint64_t start_cycle, const Faults& faults, const Stuck& stuck = {},
                bool* alarmed = nullptr) const;

 private:
  using Bits = std::vector<std::uint8_t>;
  struct State {
    Bits stored;      ///< By site.
    Bits clock_pins;  ///< By cell, as last seen. Empty before the first cycle.
  };
  struct Seen {
    Bits observed;
    Bits alarms;
  };
  class Cycle;

  Outcome compare(const State& state, const State& golden) const;

  const Setup& setup_;
  std::shared_ptr<const kernels::circuit::BitMatrix> inputs_;
  std::vector<State> golden_states_;  ///< Before each cycle, and after the last.
  std::vector<Seen> golden_seen_;
};

}  // namespace upsetmc::circuit::test
