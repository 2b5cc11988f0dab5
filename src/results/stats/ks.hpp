#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "results/stats/failure_table.hpp"
#include "results/stats/ks_null.hpp"

namespace upsetmc::stats {

/// A Kolmogorov-Smirnov comparison of a histogram with a model.
struct KsComparison {
  /// At each edge after the first, and last at the end of time: the model's failure probability,
  /// and by how much the sample's exceeds it.
  std::vector<double> expected;
  std::vector<double> residuals;
  double d = 0;
  KsNull null;

  double p_value() const { return null.p_value(d); }
};

/// `expected` is the model's failure probability at each edge after the first. `at_end` is the
/// same where the trials stop: at the horizon, or else eventually.
KsComparison compare(const FailureTable& table, std::uint64_t trials, std::vector<double> expected,
                     double at_end);

/// Which hypotheses Holm's procedure rejects, with a chance `alpha` of any false rejection.
std::vector<bool> holm_rejections(std::span<const double> p_values, double alpha);

}  // namespace upsetmc::stats
