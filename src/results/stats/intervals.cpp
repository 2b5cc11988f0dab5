#include "results/stats/intervals.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>

namespace upsetmc::stats {
namespace {

using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// The x with P(Beta(a, b) < x) = tail, or P(Beta(a, b) > x) = tail for the upper end.
double beta_quantile(double a, double b, double tail, bool upper) {
  // Boost's iteration slows as the root of the counts. From here on, the normal quantile with its
  // skewness term (Cornish and Fisher) is within 1e-5 of a standard error.
  constexpr double large = 1e6;
  if (std::min(a, b) < large) {
    return upper ? boost::math::ibetac_inv(a, b, tail) : boost::math::ibeta_inv(a, b, tail);
  }
  const double n = a + b;
  const double z = (upper ? 1 : -1) * normal_quantile(1 - 2 * tail);
  const double skewness = 2 * (b - a) * std::sqrt(n + 1) / ((n + 2) * std::sqrt(a * b));
  return a / n + std::sqrt(a * b / (n + 1)) / n * (z + skewness * (z * z - 1) / 6);
}

}  // namespace

double student_quantile(double freedom, double confidence) {
  if (freedom > 1e5) {
    const double z = normal_quantile(confidence);
    return z + (z * z * z + z) / (4 * freedom);
  }
  double complement = 0;
  const double x = boost::math::ibeta_inv(freedom / 2, 0.5, 1 - confidence, &complement);
  return std::sqrt(freedom * complement / x);
}

double normal_quantile(double confidence) {
  return std::numbers::sqrt2 * boost::math::erf_inv(confidence, InDouble());
}

Estimate proportion(std::uint64_t hits, std::uint64_t trials, double confidence) {
  if (trials == 0) return {};
  const auto n = static_cast<double>(trials);
  const auto k = static_cast<double>(hits);
  const double log_unseen = std::log1p(-confidence) / n;
  if (hits == 0) return {0.0, std::nullopt, 0.0, -std::expm1(log_unseen)};
  if (hits == trials) return {1.0, std::nullopt, std::exp(log_unseen), 1.0};
  const double tail = (1 - confidence) / 2;
  return {k / n, std::sqrt(k * (n - k) / n) / n, beta_quantile(k, n - k + 1, tail, false),
          beta_quantile(k + 1, n - k, tail, true)};
}

Estimate restricted_mean(const kernels::Tally& tally, double confidence) {
  if (tally.trials == 0) return {};
  const auto n = static_cast<long double>(tally.trials);
  const auto failures = static_cast<long double>(tally.failures());
  const long double horizon = tally.horizon_hours;
  if (tally.failures() == 0) {
    const double surviving = *proportion(tally.trials, tally.trials, confidence).low;
    return {tally.horizon_hours, std::nullopt, tally.horizon_hours * surviving,
            tally.horizon_hours};
  }
  // The spread within the failures and between them and the survivors are summed apart, since
  // one difference of squares would cancel when nearly all survive.
  const long double sum = tally.sum.value();
  long double mean = sum / failures;
  // Each block's sums were rounded once, so a smaller spread than this cannot be told from none.
  const long double squares = tally.sum_of_squares.value();
  long double spread = std::max(squares * 0x1p-46L, squares - sum * mean);
  if (tally.censored > 0) {
    spread += (horizon - mean) * (horizon - mean) * failures * (n - failures) / n;
    mean = (sum + (n - failures) * horizon) / n;
  }
  const auto value = static_cast<double>(mean);
  if (tally.trials == 1) return {value, std::nullopt, std::nullopt, std::nullopt};
  const auto error = static_cast<double>(std::sqrt(spread / (n - 1) / n));
  const double reach = error * student_quantile(static_cast<double>(n - 1), confidence);
  return {value, error, std::max(0.0, value - reach), std::min(tally.horizon_hours, value + reach)};
}

Estimate mean_lifetime(const kernels::Tally& tally, double confidence) {
  if (tally.immortal > 0) return {kernels::never, std::nullopt, kernels::never, kernels::never};
  Estimate mean = restricted_mean(tally, confidence);
  if (tally.censored > 0) return {std::nullopt, std::nullopt, mean.low, std::nullopt};
  return mean;
}

}  // namespace upsetmc::stats
