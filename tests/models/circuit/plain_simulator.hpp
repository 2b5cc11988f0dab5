#pragma once

#include <cstdint>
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

  explicit PlainSimulator(const Setup& setup);

  Outcome slice(std::uint64_t start_cycle, const Faults& faults) const;

 private:
  using Bits = std::vector<std::uint8_t>;

  /// `stored` has a bit for each site. Returns the observed nets.
  Bits cycle(std::uint64_t time, Bits& stored, const Bits& struck) const;

  const Setup& setup_;
  std::shared_ptr<const kernels::circuit::BitMatrix> inputs_;
  std::vector<Bits> golden_stored_;  ///< Before each cycle, and after the last.
  std::vector<Bits> golden_observed_;
};

}  // namespace upsetmc::circuit::test
