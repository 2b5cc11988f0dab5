#pragma once

#include <memory>

#include "models/interface/curve.hpp"

namespace upsetmc::fit {

/// Logic that fails at a constant rate, in series with the memory it protects, if any:
/// R(t) = exp(-rate t) R_memory(t).
class ImplementationCurve final : public model::LifetimeCurve {
 public:
  ImplementationCurve(double logic_per_hour, std::shared_ptr<const LifetimeCurve> memory)
      : logic_per_hour_(logic_per_hour), memory_(std::move(memory)) {}

  double unreliability(double hours) const override;
  double reliability(double hours) const override;
  double cumulative_hazard(double hours) const override;
  double mttf() const override;

 private:
  double logic_per_hour_;
  std::shared_ptr<const LifetimeCurve> memory_;
};

}  // namespace upsetmc::fit
