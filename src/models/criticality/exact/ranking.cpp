#include "models/criticality/exact/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace upsetmc::criticality {
namespace {

std::optional<WideFloat> as_wide_float(const std::optional<double>& value) {
  return value ? std::optional(WideFloat(*value)) : std::nullopt;
}

/// Makes `factor` the driver of each component in which it stands out more than those before it.
template <class Get>
void weigh_factor(const Analysis& analysis, std::string_view factor, Get get,
                  std::vector<Driver>& all) {
  WideFloat total;
  double count = 0;
  for (const Score& score : analysis.scores) {
    if (const std::optional<WideFloat> value = get(score)) {
      total += *value;
      ++count;
    }
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    const std::optional<WideFloat> value = get(analysis.scores[i]);
    if (!value || analysis.scores[i].criticality.is_zero()) continue;
    const double over_mean = count * (*value / total).value();
    if (over_mean > std::max(all[i].over_mean, 1 - 1e-12)) all[i] = {factor, over_mean};
  }
}

}  // namespace

Ranking::Ranking(std::span<const WideFloat> values)
    : order(values.size()), rank(values.size()), mean_rank(values.size()) {
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::size_t a, std::size_t b) { return values[b] < values[a]; });
  for (auto first = order.begin(); first != order.end();) {
    const WideFloat least_tied = values[*first] * WideFloat(1 - 1e-12);
    const auto end =
        std::find_if(first, order.end(), [&](std::size_t i) { return values[i] < least_tied; });
    std::sort(first, end);
    const auto place = static_cast<std::size_t>(first - order.begin()) + 1;
    const double middle = static_cast<double>(place) + static_cast<double>(end - first - 1) / 2;
    for (; first != end; ++first) {
      rank[*first] = place;
      mean_rank[*first] = middle;
    }
  }
}

Ranking by_criticality(const Analysis& analysis) {
  std::vector<WideFloat> values(analysis.scores.size());
  std::ranges::transform(analysis.scores, values.begin(), &Score::criticality);
  return Ranking(values);
}

Ranking by_impact(const Analysis& analysis) {
  std::vector<WideFloat> values(analysis.scores.size());
  std::ranges::transform(analysis.scores, values.begin(),
                         [](const Score& score) { return WideFloat(score.impact); });
  return Ranking(values);
}

std::optional<double> rank_correlation(std::span<const WideFloat> a, std::span<const WideFloat> b) {
  if (a.size() < 3) return std::nullopt;
  const Ranking first(a);
  const Ranking second(b);
  const double middle = static_cast<double>(a.size() + 1) / 2;
  double xy = 0;
  double xx = 0;
  double yy = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double x = first.mean_rank[i] - middle;
    const double y = second.mean_rank[i] - middle;
    xy += x * y;
    xx += x * x;
    yy += y * y;
  }
  if (xx == 0 || yy == 0) return std::nullopt;
  return xy / std::sqrt(xx * yy);
}

std::vector<Driver> drivers(const Analysis& analysis) {
  std::vector<Driver> all(analysis.scores.size());
  weigh_factor(
      analysis, "complexity", [](const Score& score) { return as_wide_float(score.complexity); },
      all);
  weigh_factor(
      analysis, "severity", [](const Score& score) { return as_wide_float(score.given.severity); },
      all);
  // An impact that is given is not the product of those two, and takes their place.
  std::vector<Driver> impacts(all.size());
  weigh_factor(
      analysis, "impact", [](const Score& score) { return as_wide_float(score.impact); }, impacts);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (analysis.scores[i].given.impact) all[i] = impacts[i];
  }
  weigh_factor(
      analysis, "propagation", [](const Score& score) { return score.propagation; }, all);
  return all;
}

}  // namespace upsetmc::criticality
