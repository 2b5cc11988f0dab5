#pragma once

#include <utility>

#include "models/circuit/setup.hpp"
#include "models/interface/case.hpp"

namespace upsetmc::circuit {

class CircuitCase final : public model::Case {
 public:
  explicit CircuitCase(Setup setup) : setup_(std::move(setup)) {}

  const Setup& setup() const { return setup_; }

  std::optional<model::Simulation> simulation() const override;
  model::BlockRunner prepare(const kernels::StopToken& stop) const override;
  model::Exact exact() const override {
    return {nullptr, "a circuit's failures can only be simulated"};
  }
  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override;

 private:
  Setup setup_;
};

}  // namespace upsetmc::circuit
