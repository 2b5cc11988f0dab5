#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/dram/simulator.hpp"
#include "models/dram/cases.hpp"
#include "models/dram/exact/first_order.hpp"
#include "models/dram/results/describe_counted.hpp"
#include "models/dram/trial_limits.hpp"

namespace upsetmc::dram {
namespace {

using kernels::dram::Simulator;

constexpr double seconds_per_fault = 3e-8;
constexpr double most_single_modules = 1024;

/// Roughly how many faults a trial plays: those of the modules that have enough to fail, until the
/// horizon or the first failure.
double faults_played(const Fleet& fleet, std::uint64_t modules, double horizon) {
  Fleet part = fleet;
  part.modules = modules;
  const double hours = std::min(horizon, FirstOrder(part).mttf());
  if (hours == kernels::never) return 0;
  const kernels::dram::FaultSource played(fleet, false);
  const double each = played.rate() * hours;
  const double share_played = std::min(1.0, std::pow(each, played.fewest_to_fail() - 1));
  const double fatal = kernels::dram::FaultSource(fleet, true).rate() * hours;
  return static_cast<double>(modules) * (each * share_played + fatal);
}

/// Fleets that nearly all fail by the mission time cannot tell how many modules do. Each trial then
/// also follows single modules: as many as about double its cost.
std::uint64_t single_modules_per_trial(const Fleet& fleet, double mission, double horizon) {
  if (fleet.modules == 1 || mission == kernels::never ||
      FirstOrder(fleet).unreliability(mission) < 0.9) {
    return 0;
  }
  const double affordable =
      faults_played(fleet, fleet.modules, horizon) / faults_played(fleet, 1, mission);
  return std::bit_floor(
      static_cast<std::uint64_t>(std::clamp(affordable, 1.0, most_single_modules)));
}

class CountedCase : public model::Case {
 public:
  CountedCase(CountedDesign design, const model::RunSettings& settings, Origin origin)
      : fleet_(design.fleet),
        impossible_(std::move(design.impossible)),
        mission_(settings.mission_hours.value_or(kernels::never)),
        horizon_(settings.horizon_hours),
        origin_(std::move(origin)) {}

  std::optional<model::Simulation> simulation() const override {
    double faults = faults_played(fleet_, fleet_.modules, horizon_);
    check_faults_in_trial(faults, horizon_, origin_);
    faults += static_cast<double>(single_modules_per_trial(fleet_, mission_, horizon_)) *
              faults_played(fleet_, 1, std::min(mission_, horizon_));
    return simulation_at_cost("skip", faults * seconds_per_fault);
  }

  model::BlockRunner prepare(const kernels::StopToken& /*stop*/) const override {
    return [simulator = Simulator(fleet_), mission = mission_,
            singles = single_modules_per_trial(fleet_, mission_, horizon_)](
               const kernels::Block& block, kernels::Tally& tally) mutable {
      within_trial_limits([&] {
        simulator.run(block, mission, tally);
        if (singles > 0) simulator.run_single_modules(block, singles, mission, tally);
      });
    };
  }

  model::LifetimeSampler sampler() const override {
    return [simulator = Simulator(fleet_)](const kernels::StreamKey& key, double horizon,
                                           const kernels::StopToken& stop,
                                           std::span<double> hours) mutable {
      within_trial_limits([&] { simulator.sample(key, horizon, stop, hours); });
    };
  }

  model::Exact exact() const override {
    return {nullptr, "faults that overlap in a DRAM have no closed form"};
  }

  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    if (!impossible_.empty())
      out.cautions.push_back("These figures are too good: " + impossible_ + ".");
    describe_counted(fleet_, outcome, out);
  }

 private:
  Fleet fleet_;
  std::string impossible_;
  double mission_;
  double horizon_;
  Origin origin_;
};

}  // namespace

std::shared_ptr<const model::Case> counted_case(CountedDesign design,
                                                const model::RunSettings& settings, Origin origin) {
  return std::make_shared<CountedCase>(std::move(design), settings, std::move(origin));
}

}  // namespace upsetmc::dram
