#pragma once

#include <span>
#include <string>
#include <vector>

#include "results/findings/plot.hpp"
#include "results/stats/ks.hpp"
#include "results/summary/curves.hpp"

namespace upsetmc::summary {

/// What the plots show of one case.
struct PlottedCase {
  std::string name;
  Curves curves;
  findings::Series residual;  ///< Empty without a KS check.
};

/// The KS residual in units of its critical value at `alpha`, so that all cases share one band.
findings::Series scaled_residual(const stats::KsComparison& ks, double alpha);

/// Survival, unreliability and KS residuals, a few cases to a plot.
std::vector<findings::Plot> lifetime_plots(std::span<const PlottedCase> cases,
                                           std::size_t case_count, double confidence, double alpha);

}  // namespace upsetmc::summary
