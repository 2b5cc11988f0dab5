#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <vector>

#include "kernels/core/tally.hpp"
#include "models/code/design.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::code {

using Outcomes = std::initializer_list<kernels::code::Outcome>;

/// The decodings of a case, stratum by stratum.
class Sample {
 public:
  Sample(const Design& design, const kernels::Tally& tally);

  std::uint64_t count(Outcomes outcomes) const;
  /// Whether the code's promises leave room for any of these.
  bool allows(Outcomes outcomes) const;
  /// The probability of any of these failures.
  stats::Estimate probability(Outcomes failures, double confidence) const;
  /// Of binomial tests of each outcome in each stratum against the exact shares, with Bonferroni's
  /// correction. `whole` are the shares under a law that has one stratum.
  double p_value(const Shares& whole) const;

 private:
  std::uint64_t count_in(std::size_t stratum, Outcomes outcomes) const;
  std::uint64_t trials_in(std::size_t stratum) const;
  bool allows_in(std::size_t stratum, Outcomes outcomes) const;

  const Design& design_;
  const kernels::Tally& tally_;
  std::vector<kernels::code::Stratum> strata_;
};

}  // namespace upsetmc::code
