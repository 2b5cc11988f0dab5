#pragma once

#include <cstdint>
#include <vector>

namespace upsetmc::stats {

/// The distribution of D = max |sample fraction - u| when the model is right and the maximum is
/// taken only at given probabilities u. That covers bins, censoring, atoms and small samples alike.
///
/// The counts below each u are a Poisson process conditioned on its total, so the chance of staying
/// in the band is a chain of convolutions. It is exact up to about 1,000 failures. A larger sample
/// is replaced by one of that size with the same sqrt(N) D.
class KsNull {
 public:
  /// `watched` ascends within [0, 1].
  KsNull(std::uint64_t trials, std::vector<double> watched);

  /// P(D >= d). Below 1e-10 it is an upper bound.
  double p_value(double d) const;
  /// The d whose p-value is `alpha`.
  double critical_value(double alpha) const;

 private:
  double tail_bound(double d) const;
  double chance_of_staying(double reach) const;

  double trials_;
  double stand_in_;  ///< The sample size that the convolutions use.
  std::vector<double> watched_;
};

}  // namespace upsetmc::stats
