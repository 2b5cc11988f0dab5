#pragma once

#include <span>
#include <vector>

#include "models/system/exact/chain/markov_chain.hpp"

namespace upsetmc::system {

/// Smaller probabilities are dropped, so that no product is a slow subnormal number.
inline constexpr double negligible = 1e-150;
inline constexpr const char* never_failing_parts =
    "For an exact answer, model a part that practically never fails with a rate of 0.";

/// A chain watched at the ticks of one Poisson clock that is faster than any state's.
class UniformisedChain {
 public:
  explicit UniformisedChain(const Chain& chain);

  const Chain& chain() const { return chain_; }
  double pace() const { return pace_; }
  void step(std::span<const double> from, std::span<double> to) const;

  void append_readouts(std::span<const double> state, std::vector<double>& out) const;
  /// The probability of the states that have a way out.
  double moving(std::span<const double> state) const;
  /// The final readouts, or nothing while what still moves could change any of them.
  std::vector<double> at_rest(std::span<const double> state) const;
  /// The rate of system failure among the survivors if their distribution is the same in both, or
  /// 0.
  double steady_hazard(std::span<const double> earlier, std::span<const double> later) const;

 private:
  const Chain& chain_;
  std::vector<double> exits_;
  double pace_;
};

}  // namespace upsetmc::system
