#include "results/stats/sample_spread.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <numeric>
#include <vector>

namespace upsetmc::stats {
namespace {

/// Each value's place in the order, less the mean place. Equal values share theirs.
std::vector<double> centred_places(std::span<const double> values) {
  std::vector<double> ascending(values.begin(), values.end());
  std::sort(ascending.begin(), ascending.end());
  std::vector<double> places;
  for (const double value : values) {
    const auto [first, last] = std::equal_range(ascending.begin(), ascending.end(), value);
    places.push_back(static_cast<double>((first - ascending.begin()) - (ascending.end() - last)) /
                     2);
  }
  return places;
}

/// The greatest k such that fewer than k of n values lie below the quantile with a probability of
/// at most `tail`. The k-th least value is then the interval's low end; 0 means that there is none.
std::size_t outer_place(std::size_t n, double probability, double tail) {
  std::size_t low = 0;
  for (std::size_t high = n; low < high;) {
    const std::size_t k = (low + high + 1) / 2;
    if (boost::math::ibetac(static_cast<double>(k), static_cast<double>(n - k + 1), probability) <=
        tail) {
      low = k;
    } else {
      high = k - 1;
    }
  }
  return low;
}

}  // namespace

Estimate sample_mean(std::span<const double> values, double confidence) {
  const auto n = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / n;
  if (!std::isfinite(mean) || mean == 0) return {mean};
  // Relative to the mean, so that the squares of tiny probabilities do not underflow.
  double squares = 0;
  for (const double value : values) squares += (value / mean - 1) * (value / mean - 1);
  const double error = mean * std::sqrt(squares / (n - 1) / n);
  const double reach = error * student_quantile(n - 1, confidence);
  return {mean, error, std::max(0.0, mean - reach), mean + reach};
}

Estimate sample_quantile(std::span<const double> ascending, double probability, double confidence) {
  const std::size_t n = ascending.size();
  // The k-th stratum of a Latin hypercube is centred on (k + 1/2) / n.
  const double place =
      std::clamp(probability * static_cast<double>(n) - 0.5, 0.0, static_cast<double>(n - 1));
  const double below = ascending[static_cast<std::size_t>(std::floor(place))];
  const double above = ascending[static_cast<std::size_t>(std::ceil(place))];
  Estimate quantile{std::isinf(above) ? above : std::lerp(below, above, place - std::floor(place))};
  const double tail = (1 - confidence) / 2;
  if (const std::size_t k = outer_place(n, probability, tail)) quantile.low = ascending[k - 1];
  if (const std::size_t k = outer_place(n, 1 - probability, tail)) quantile.high = ascending[n - k];
  return quantile;
}

Estimate rank_correlation(std::span<const double> x, std::span<const double> y, double confidence) {
  const std::vector<double> a = centred_places(x);
  const std::vector<double> b = centred_places(y);
  const auto dot = [](const std::vector<double>& left, const std::vector<double>& right) {
    return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
  };
  const double scale = std::sqrt(dot(a, a) * dot(b, b));
  if (scale == 0 || a.size() <= 3) return {};
  const double rho = std::clamp(dot(a, b) / scale, -1.0, 1.0);
  const double reach = normal_quantile(confidence) *
                       std::sqrt((1 + rho * rho / 2) / static_cast<double>(a.size() - 3));
  return {rho, std::nullopt, std::tanh(std::atanh(rho) - reach),
          std::tanh(std::atanh(rho) + reach)};
}

}  // namespace upsetmc::stats
