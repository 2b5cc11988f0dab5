#include "models/circuit/case.hpp"

#include <algorithm>

#include "models/circuit/baseline.hpp"
#include "models/circuit/results/describe.hpp"

namespace upsetmc::circuit {

std::optional<model::Simulation> CircuitCase::simulation() const {
  using Kind = kernels::circuit::StrikeLaw::Kind;
  // A rough model in nanoseconds. The block size follows from it, so changing it changes streams.
  constexpr double per_operand = 0.4, per_trial = 5, per_hit = 40, per_block = 4e6;
  constexpr auto lanes = static_cast<double>(kernels::circuit::pass_trials);
  const double operands = setup_.operands();
  const double hits = setup_.dose.expected_faults / std::max(setup_.sampled_share(), 1e-300);
  const double per_pass =
      static_cast<double>(setup_.start_cycles.latency()) * (operands + 50) * per_operand +
      lanes * (per_trial + per_hit * hits);
  const auto passes = static_cast<std::uint64_t>(std::clamp(per_block / per_pass, 1.0, 128.0));
  return model::Simulation{setup_.law.kind == Kind::at_least_one ? "conditional" : "direct",
                           passes * kernels::circuit::pass_trials, 1e-9 * per_pass / lanes};
}

model::BlockRunner CircuitCase::prepare(const kernels::StopToken& stop) const {
  return kernels::circuit::SliceRunner(std::make_shared<const kernels::circuit::Experiment>(
      setup_.baselines->get(setup_, stop), setup_.targets(), setup_.law));
}

void CircuitCase::describe(const model::CaseOutcome& outcome, findings::Findings& out) const {
  describe_setup(setup_, out);
  if (outcome.tally != nullptr) {
    const Sample sample{setup_, *outcome.tally, outcome.settings.confidence, outcome.plots};
    describe_outcomes(sample, out);
    describe_alarms(sample, out);
    describe_start_cycles(sample, out);
    describe_cells(sample, out);
  }
  if (setup_.golden_cycles > 0) out.tables.push_back(golden_table(setup_));
}

}  // namespace upsetmc::circuit
