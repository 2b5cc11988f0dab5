#pragma once

#include "models/interface/curve.hpp"
#include "results/stats/ks.hpp"

namespace upsetmc::model {

/// Compares a tally, whose table is given, with an exact curve.
inline stats::KsComparison compare(const kernels::Tally& tally, const stats::FailureTable& table,
                                   const LifetimeCurve& curve) {
  std::vector<double> expected = curve.unreliabilities(std::span(table.edges).subspan(1));
  const double at_end =
      tally.horizon_hours == kernels::never ? curve.eventual_failure() : expected.back();
  return stats::compare(table, tally.trials, std::move(expected), at_end);
}

}  // namespace upsetmc::model
