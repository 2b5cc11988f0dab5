#include "results/stats/bounded_mean.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

namespace upsetmc::stats {
namespace {

/// A quantile of the values' mean under uniformly random weights, with one more value, `added`.
double reweighted_quantile(double sum, double squares, double trials, double added, double level) {
  const double mean = (sum + added) / (trials + 1);
  const double variance = ((squares + added) / (trials + 1) - mean * mean) / (trials + 2);
  if (variance <= 0) return mean;
  // The law is skewed away from the nearer of 0 and 1.
  const bool mirrored = mean > 0.5;
  const double distance = mirrored ? 1 - mean : mean;
  const double below = mirrored ? 1 - level : level;
  const double shape = distance / variance * distance;
  constexpr double nearly_normal = 1e6;
  const double z = (below > 0.5 ? 1 : -1) * normal_quantile(std::abs(2 * below - 1));
  const double factor = shape > nearly_normal ? 1 + z / std::sqrt(shape)
                                              : boost::math::gamma_p_inv(shape, below) / shape;
  return std::clamp(mirrored ? 1 - distance * factor : distance * factor, 0.0, 1.0);
}

}  // namespace

Estimate bounded_mean(double sum, double sum_of_squares, std::uint64_t trials, double confidence) {
  const auto n = static_cast<double>(trials);
  if (sum <= 0) return proportion(0, trials, confidence);
  if (sum >= n) return proportion(trials, trials, confidence);
  const double mean = sum / n;
  const double tail = (1 - confidence) / 2;
  // Squares that were too small to be kept say nothing of the spread.
  const double low = sum_of_squares > 0 ? reweighted_quantile(sum, sum_of_squares, n, 0, tail) : 0;
  return {mean, std::sqrt(std::max(0.0, sum_of_squares / n - mean * mean) / n), std::min(low, mean),
          std::max(mean, reweighted_quantile(sum, sum_of_squares, n, 1, 1 - tail))};
}

double binomial_p_value(std::uint64_t hits, std::uint64_t trials, double probability) {
  if (probability <= 0) return hits == 0 ? 1 : 0;
  if (probability >= 1) return hits == trials ? 1 : 0;
  const auto n = static_cast<double>(trials);
  const auto k = static_cast<double>(hits);
  const double variance = n * probability * (1 - probability);
  constexpr double nearly_normal = 1e6;
  if (variance > nearly_normal) {
    return std::erfc(std::abs(k - n * probability) / std::sqrt(2 * variance));
  }
  const double at_least = hits == 0 ? 1 : boost::math::ibeta(k, n - k + 1, probability);
  const double at_most = hits == trials ? 1 : boost::math::ibetac(k + 1, n - k, probability);
  return std::min(1.0, 2 * std::min(at_least, at_most));
}

}  // namespace upsetmc::stats
