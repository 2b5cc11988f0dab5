#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "models/criticality/exact/analysis.hpp"

namespace upsetmc::criticality {

/// Largest first. Values that differ only by rounding are tied, and keep the order written.
struct Ranking {
  explicit Ranking(std::span<const WideFloat> values);

  std::vector<std::size_t> order;  ///< Indices into the values.
  std::vector<std::size_t> rank;   ///< Of each value, from 1: the first place of its tie.
  std::vector<double> mean_rank;   ///< The middle of its tie.
};

Ranking by_criticality(const Analysis& analysis);
Ranking by_impact(const Analysis& analysis);

/// Spearman's coefficient, with ties. Nothing for fewer than 3 pairs, or if one side is constant.
std::optional<double> rank_correlation(std::span<const WideFloat> a, std::span<const WideFloat> b);

/// The factor of a criticality that stands furthest above that factor's mean over the components.
struct Driver {
  std::string_view factor;  ///< Empty if no factor reaches its mean, or the criticality is 0.
  double over_mean = 0;
};

/// In the order of the components.
std::vector<Driver> drivers(const Analysis& analysis);

}  // namespace upsetmc::criticality
