#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "models/fit/exact/derating.hpp"
#include "models/fit/protected_memory.hpp"
#include "models/interface/model_kind.hpp"

namespace upsetmc::fit {

struct Implementation {
  std::string name;
  std::uint64_t elements = 0;
  double watts = 0;  ///< Less the baseline.
  std::optional<ProtectedMemory> memory;
};

/// How one implementation fares at a temperature or over a profile.
struct ImplementationFit : Derating {
  double total_fit = 0;  ///< Logic and memory.
  std::size_t rank = 0;  ///< From 1 for the lowest total; equal totals share a rank.
};

/// A `[fit]` table as it was read.
struct Assessment {
  Device device;
  std::vector<Implementation> implementations;
  std::vector<Phase> phases;          ///< What the ranking is for: one temperature, or the profile.
  std::vector<double> ambient_range;  ///< Kelvin, ascending; may be empty.
  bool at_top_of_range = false;       ///< The study gave a range and nothing else.
  std::size_t relative_to = 0;
  std::optional<std::size_t> selected;
  std::vector<std::string> assumed;

  /// In the order of `implementations`.
  std::vector<ImplementationFit> standings(std::span<const Phase> over) const;
  std::vector<ImplementationFit> standings_at(double ambient_kelvin) const;
  /// The implementation that the case's lifetime is of: the selected one, or else the best.
  std::size_t chosen() const;
};

/// Indices into `standings`, best first.
std::vector<std::size_t> best_first(std::span<const ImplementationFit> standings);

Assessment read_assessment(model::Input& input);

}  // namespace upsetmc::fit
