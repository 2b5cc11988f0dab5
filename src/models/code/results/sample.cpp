#include "models/code/results/sample.hpp"

#include <algorithm>
#include <cmath>

#include "results/stats/bounded_mean.hpp"

namespace upsetmc::code {

using kernels::code::Outcome;

Sample::Sample(const Design& design, const kernels::Tally& tally)
    : design_(design), tally_(tally), strata_(strata(design.code, design.law)) {}

std::uint64_t Sample::count_in(std::size_t stratum, Outcomes outcomes) const {
  std::uint64_t sum = 0;
  for (const Outcome outcome : outcomes) sum += tally_.count(outcome_counter(stratum, outcome));
  return sum;
}

std::uint64_t Sample::trials_in(std::size_t stratum) const {
  using enum Outcome;
  return count_in(stratum, {corrected, detected, miscorrected, undetected});
}

std::uint64_t Sample::count(Outcomes outcomes) const {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < strata_.size(); ++i) sum += count_in(i, outcomes);
  return sum;
}

bool Sample::allows_in(std::size_t stratum, Outcomes outcomes) const {
  return std::ranges::any_of(outcomes, [&](Outcome outcome) {
    return !(is_silent(outcome) ? strata_[stratum].surely_not_silent
                                : strata_[stratum].surely_corrected);
  });
}

bool Sample::allows(Outcomes outcomes) const {
  for (std::size_t i = 0; i < strata_.size(); ++i) {
    if (allows_in(i, outcomes)) return true;
  }
  return false;
}

stats::Estimate Sample::probability(Outcomes failures, double confidence) const {
  // The strata's distances to their limits add in squares, as Zou and Donner propose.
  double value = 0, error = 0, below = 0, above = 0;
  for (std::size_t i = 0; i < strata_.size(); ++i) {
    const std::uint64_t hits = count_in(i, failures);
    if (hits == 0 && !allows_in(i, failures)) continue;
    if (trials_in(i) == 0) return {};
    const stats::Estimate share = stats::proportion(hits, trials_in(i), confidence);
    const double weight = strata_[i].probability, middle = share.value.value_or(0);
    value += weight * middle;
    error = std::hypot(error, weight * share.std_error.value_or(0));
    below = std::hypot(below, weight * (middle - share.low.value_or(0)));
    above = std::hypot(above, weight * (share.high.value_or(1) - middle));
  }
  return {std::min(value, 1.0), error > 0 ? std::optional(error) : std::nullopt,
          std::clamp(value - below, 0.0, 1.0), std::min(value + above, 1.0)};
}

double Sample::p_value(const Shares& whole) const {
  using enum Outcome;
  double least = 1, tests = 0;
  for (std::size_t i = 0; i < strata_.size(); ++i) {
    const std::uint32_t first = strata_[i].least_bits;
    const std::uint32_t last = i + 1 < strata_.size() ? strata_[i + 1].least_bits - 1 : most_errors;
    const Shares shares = design_.law.kind == kernels::code::ErrorLaw::Kind::bit_error_rate
                              ? design_.by_bits->under_bit_error_rate(design_.law.rate, first, last)
                              : whole;
    // Near the least number that a double holds, the shares have too few digits.
    const double total = shares.corrected + shares.failed();
    if (total < 1e-250) continue;
    const auto test = [&](Outcomes outcomes, double share) {
      least = std::min(least,
                       stats::binomial_p_value(count_in(i, outcomes), trials_in(i), share / total));
      tests += share > 0 && share < total ? 1 : 0;
    };
    test({corrected}, shares.corrected);
    if (!shares.exact) continue;
    test({miscorrected}, shares.miscorrected);
    test({undetected}, shares.undetected);
  }
  return std::min(1.0, least * std::max(tests, 1.0));
}

}  // namespace upsetmc::code
