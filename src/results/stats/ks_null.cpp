#include "results/stats/ks_null.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::stats {
namespace {

constexpr double smallest_exact_p = 1e-10;
/// N u (1 - u) of the largest sample that is convolved as it is.
constexpr double largest_variance = 250;

long double log_factorial(long double n) {
  int sign = 0;  // std::lgamma writes a global, so it is not safe in threads.
  return ::lgammal_r(n + 1, &sign);
}

/// Poisson probabilities from `first` up to `last`, or to where they no longer matter.
void poisson_terms(double mean, std::int64_t first, std::int64_t last, std::vector<double>& terms) {
  terms.clear();
  const auto start = static_cast<long double>(first);
  double term = first == 0 ? std::exp(-mean)
                           : static_cast<double>(std::exp(start * std::log(mean * 1.0L) - mean -
                                                          log_factorial(start)));
  for (std::int64_t k = first; k <= last; ++k) {
    terms.push_back(term);
    term *= mean / static_cast<double>(k + 1);
    if (term < 1e-17 && static_cast<double>(k) > mean) break;
  }
}

/// log(n! / ((n - k)! n^k)), without the cancellation of two huge factorials where k is small.
long double log_falling_ratio(double n, std::int64_t k) {
  const auto count = static_cast<long double>(k);
  if (k > 100000) return log_factorial(n) - log_factorial(n - count) - count * std::log(n * 1.0L);
  long double total = 0;
  for (std::int64_t j = 1; j < k; ++j) total += std::log1p(-static_cast<double>(j) / n);
  return total;
}

struct CountRange {
  std::int64_t low = 0;
  std::int64_t high = 0;
};

/// Turns Poisson-process probabilities of the counts at `u` into those of a sample of exactly n.
double condition_on_total(const std::vector<double>& chances, std::int64_t low, double u,
                          double n) {
  long double log_ratio = log_falling_ratio(n, low);
  const long double log_rest = std::log1p(-u * 1.0L);
  long double total = 0;
  auto count = static_cast<long double>(low);
  for (const double chance : chances) {
    const long double rest = count < n ? (n - count) * log_rest : 0;
    total += chance * std::exp(n * 1.0L * u + rest + log_ratio);
    log_ratio += std::log1p(-count / n);
    ++count;
  }
  return static_cast<double>(total);
}

}  // namespace

KsNull::KsNull(std::uint64_t trials, std::vector<double> watched)
    : trials_(static_cast<double>(trials)), stand_in_(trials_), watched_(std::move(watched)) {
  double variance = 0;
  for (const double u : watched_) variance = std::max(variance, u * (1 - u));
  if (trials_ * variance > largest_variance) stand_in_ = std::floor(largest_variance / variance);
}

/// The lesser of the Dvoretzky-Kiefer-Wolfowitz bound and, for a curve that ends low, Bennett's
/// bound on the martingale (count - N u) / (1 - u).
double KsNull::tail_bound(double d) const {
  const double end = watched_.back();
  double exponent = 2 * trials_ * d * d;
  if (end == 0) return 0;
  if (end < 0.5) {
    const double excess = d * (1 - end) / end;
    exponent = std::max(exponent, trials_ * end * ((1 + excess) * std::log1p(excess) - excess));
  }
  return 2 * std::exp(-exponent);
}

double KsNull::chance_of_staying(double reach) const {
  const auto allowed = [&](std::size_t i) {
    const double mean = stand_in_ * watched_[i];
    return CountRange{static_cast<std::int64_t>(std::max(0.0, std::floor(mean - reach) + 1)),
                      static_cast<std::int64_t>(std::min(stand_in_, std::ceil(mean + reach) - 1))};
  };
  std::vector<double> chances{1.0};
  std::vector<double> next;
  std::vector<double> terms;
  CountRange held;
  double reached = 0;
  for (std::size_t i = 0; i < watched_.size(); ++i) {
    const CountRange band = allowed(i);
    if (band.low > band.high) return 0;
    // Counts only rise, so a limit need be applied only next to where it moves.
    if (i + 1 < watched_.size() && band.low == held.low && band.high == allowed(i + 1).high) {
      continue;
    }
    const std::int64_t first_step = std::max<std::int64_t>(0, band.low - held.high);
    poisson_terms(stand_in_ * (watched_[i] - reached), first_step, band.high - held.low, terms);
    next.assign(static_cast<std::size_t>(band.high - band.low + 1), 0);
    std::int64_t step = first_step;
    for (const double term : terms) {
      const std::int64_t from = std::max(held.low, band.low - step);
      const std::int64_t count = std::min(held.high, band.high - step) - from + 1;
      const double* const source = chances.data() + (from - held.low);
      double* const target = next.data() + (from + step - band.low);
#pragma omp simd
      for (std::int64_t k = 0; k < count; ++k) target[k] += term * source[k];
      ++step;
    }
    chances.swap(next);
    held = band;
    reached = watched_[i];
  }
  return condition_on_total(chances, held.low, reached, stand_in_);
}

double KsNull::p_value(double d) const {
  if (d <= 0) return 1;
  const double bound = tail_bound(d);
  if (bound < smallest_exact_p) return bound;
  // The slack makes a sample that ties with the observed one count as reaching it.
  const double reach = d * std::sqrt(trials_ * stand_in_) * (1 - 1e-9) - 1e-9;
  return std::clamp(1 - chance_of_staying(reach), smallest_exact_p, std::min(1.0, bound));
}

double KsNull::critical_value(double alpha) const {
  double high = 1;
  while (high > 1e-300 && tail_bound(high / 2) < alpha) high /= 2;
  double low = 0;
  for (int halving = 0; halving < 14; ++halving) {
    const double middle = (low + high) / 2;
    (p_value(middle) > alpha ? low : high) = middle;
  }
  return high;
}

}  // namespace upsetmc::stats
