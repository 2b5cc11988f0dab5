#include "results/stats/ks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace upsetmc::stats {
namespace {

/// The model's probabilities at the edges of the whole grid. The table joins empty bins, but a
/// sample could have fallen there, so their edges are put back, evenly spaced.
std::vector<double> watched_probabilities(const FailureTable& table,
                                          const std::vector<double>& expected) {
  using kernels::Histogram;
  constexpr double finest_division = 2048;
  std::vector<double> watched;
  double from = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double rise = expected[i] - from;
    double parts = rise > 0 ? std::ceil(rise / expected.back() * finest_division) : 1;
    if (i < table.counts.size()) {
      const auto bins = Histogram::bin_of(table.edges[i + 1]) - Histogram::bin_of(table.edges[i]);
      parts = std::min(parts, static_cast<double>(bins));
    }
    for (int part = 1; part < parts; ++part) watched.push_back(from + rise * part / parts);
    watched.push_back(from = expected[i]);
  }
  return watched;
}

}  // namespace

KsComparison compare(const FailureTable& table, std::uint64_t trials, std::vector<double> expected,
                     double at_end) {
  expected.push_back(at_end);
  std::vector<double> residuals;
  residuals.reserve(expected.size());
  double d = 0;
  double floor = 0;
  std::uint64_t failed = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (!(expected[i] >= floor - 1e-6 && expected[i] <= 1 + 1e-6)) {
      throw std::logic_error("an exact curve is not a distribution function");
    }
    floor = expected[i] = std::clamp(expected[i], floor, 1.0);
    if (i < table.counts.size()) failed += table.counts[i];
    residuals.push_back(static_cast<double>(failed) / static_cast<double>(trials) - expected[i]);
    d = std::max(d, std::abs(residuals.back()));
  }
  KsNull null(trials, watched_probabilities(table, expected));
  return {std::move(expected), std::move(residuals), d, std::move(null)};
}

std::vector<bool> holm_rejections(std::span<const double> p_values, double alpha) {
  std::vector<std::size_t> order(p_values.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return p_values[a] < p_values[b]; });
  std::vector<bool> rejected(p_values.size());
  std::size_t left = p_values.size();
  for (const std::size_t index : order) {
    if (p_values[index] > alpha / static_cast<double>(left--)) break;
    rejected[index] = true;
  }
  return rejected;
}

}  // namespace upsetmc::stats
