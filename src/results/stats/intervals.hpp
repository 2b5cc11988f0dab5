#pragma once

#include <cstdint>
#include <optional>

#include "kernels/core/tally.hpp"

namespace upsetmc::stats {

/// An estimate with its confidence interval. What the sample cannot tell is left empty.
struct Estimate {
  std::optional<double> value;
  std::optional<double> std_error;
  std::optional<double> low;
  std::optional<double> high;
};

/// A proportion with the exact Clopper-Pearson interval. With no hits, or nothing else, the bound
/// is one-sided and there is no standard error.
Estimate proportion(std::uint64_t hits, std::uint64_t trials, double confidence);

/// The mean of min(lifetime, horizon), with Student's interval. Needs a finite horizon if any
/// trial was censored.
Estimate restricted_mean(const kernels::Tally& tally, double confidence);

/// The MTTF: infinite if a trial can never fail, and only a lower bound if one was censored.
Estimate mean_lifetime(const kernels::Tally& tally, double confidence);

/// The x that a standard normal variate exceeds in size with probability 1 - confidence.
double normal_quantile(double confidence);
/// The same for Student's t.
double student_quantile(double freedom, double confidence);

}  // namespace upsetmc::stats
