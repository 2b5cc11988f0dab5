#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "models/interface/curve.hpp"
#include "models/system/exact/combination.hpp"

namespace upsetmc::system {

/// How the unreliability U answers to a component, from U1 if it is failed for good from the start
/// and U0 if it never fails by itself.
struct Importance {
  std::optional<double> birnbaum;          ///< U1 - U0
  std::optional<double> fussell_vesely;    ///< (U - U0) / U
  std::optional<double> risk_achievement;  ///< U1 / U
  std::optional<double> risk_reduction;    ///< U / U0
};

/// A time, and its weight in a mean.
struct Moment {
  double hours = 0;
  double weight = 0;
};

/// Each component's, where U is the combination's chance of failing, averaged over some moments in
/// order of time. Empty for a component whose chains would take too long.
std::vector<Importance> importances_over(const Design& design, Combination& combination,
                                         std::uint64_t most_states,
                                         std::span<const Moment> moments);

/// The exact distribution of a design's time to its first failure.
class Solution final : public model::LifetimeCurve {
 public:
  /// Throws Unsolved.
  Solution(std::shared_ptr<const Design> design, std::uint64_t most_states);

  double unreliability(double hours) const override { return combination_.evaluate(hours).fails; }
  double reliability(double hours) const override { return combination_.evaluate(hours).works; }
  double mttf() const override;
  double eventual_failure() const override { return unreliability(kernels::never); }

  /// Of each component; empty where its chains would take too long.
  std::vector<Importance> importances(double hours) const;
  /// The diagram, if its variables are all components.
  const DecisionDiagram* static_diagram() const;
  /// A sentence on how it was solved.
  std::string method() const;

 private:
  std::shared_ptr<const Design> design_;
  std::uint64_t most_states_;
  mutable Combination combination_;
  mutable std::optional<double> mttf_;
};

}  // namespace upsetmc::system
