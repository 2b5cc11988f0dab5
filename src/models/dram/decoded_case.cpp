#include "kernels/dram/decoded/fleet_simulator.hpp"
#include "models/code/exact/shares.hpp"
#include "models/dram/cases.hpp"
#include "models/dram/exact/first_order.hpp"
#include "models/dram/results/describe_decoded.hpp"
#include "models/dram/trial_limits.hpp"

namespace upsetmc::dram {
namespace {

/// A rough forecast of a trial's work. The block size follows from it, so changing it changes the
/// streams.
class Forecast {
 public:
  explicit Forecast(const decoded::Design& design) : design_(design), module_(design) {}

  double faults(std::uint64_t modules, double horizon) const {
    const kernels::dram::Arrivals& arrivals = module_.arrivals();
    if (arrivals.rate == 0) return 0;
    // A module lasts about as long as one under Chipkill, or until a fault that is fatal alone.
    Fleet like{modules, design_.geometry, {true, 1, 1}, design_.scrub_hours, design_.chip_rates};
    like.geometry.chips = std::max<std::uint64_t>(like.geometry.chips, 2);
    const auto count = static_cast<double>(modules);
    const double each = arrivals.rate * std::min({horizon, FirstOrder(like).mttf(),
                                                  1 / (count * module_.rate_of_lone_dangers())});
    return count * each * (arrivals.k == 1 ? 1 : std::min(1.0, each));
  }

  double seconds(std::uint64_t modules, double horizon) const {
    constexpr double per_fault = 2e-7, most_start_reads = 30;
    const double suspects = static_cast<double>(modules) *
                            static_cast<double>(design_.module_blocks()) * module_.weak_suspects();
    const bool reads_often = module_.arrivals().k == 1;
    const double past_start = std::exp(-suspects / most_start_reads);
    return past_start * faults(modules, horizon) *
               (per_fault + (reads_often ? 3 * seconds_per_read() : 0)) +
           std::min(suspects, most_start_reads) * seconds_per_read();
  }

  double seconds_per_read() const { return 3e-8 * (design_.chips() + 2); }

 private:
  const decoded::Design& design_;
  decoded::Module module_;
};

class DecodedCase : public model::Case {
 public:
  DecodedCase(decoded::Design design, const model::RunSettings& settings, Origin origin)
      : design_(std::move(design)),
        mission_(settings.mission_hours.value_or(kernels::never)),
        horizon_(settings.horizon_hours),
        origin_(std::move(origin)) {}

  std::optional<model::Simulation> simulation() const override {
    const Forecast forecast(design_);
    check_faults_in_trial(forecast.faults(design_.modules, horizon_), horizon_, origin_);
    const auto [singles, trials_per_weak_block] = extras(forecast);
    double seconds = forecast.seconds(design_.modules, horizon_);
    if (singles > 0) seconds += static_cast<double>(singles) * forecast.seconds(1, mission_);
    if (trials_per_weak_block > 0) {
      seconds += forecast.seconds_per_read() / static_cast<double>(trials_per_weak_block);
    }
    return simulation_at_cost("decode", seconds);
  }

  model::BlockRunner prepare(const kernels::StopToken& /*stop*/) const override {
    return [simulator = make_simulator(), mission = mission_, more = extras(Forecast(design_))](
               const kernels::Block& block, kernels::Tally& tally) mutable {
      within_trial_limits([&] { simulator.run(block, mission, more, tally); });
    };
  }

  model::LifetimeSampler sampler() const override {
    return [simulator = make_simulator()](const kernels::StreamKey& key, double horizon,
                                          const kernels::StopToken& stop,
                                          std::span<double> hours) mutable {
      within_trial_limits([&] { simulator.sample(key, horizon, stop, hours); });
    };
  }

  model::Exact exact() const override {
    return {nullptr, "faults that overlap in a DRAM have no closed form"};
  }

  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    describe_decoded(design_, outcome, out);
  }

 private:
  decoded::FleetSimulator make_simulator() const {
    constexpr std::uint32_t most_weight = 64;
    std::vector<double> silent;
    if (design_.code.symbol_bits > 1 && design_.code.chip_symbols == 0) {
      for (const code::Shares& shares : code::shares_by_wrong_symbols(design_.code, most_weight)) {
        silent.push_back(shares.silent());
      }
    }
    return {design_, std::move(silent)};
  }

  decoded::Extras extras(const Forecast& forecast) const {
    constexpr double most_singles = 1U << 16U;
    constexpr std::uint64_t beside_faults = 16;
    const bool has_faults = std::ranges::max(design_.chip_rates) > 0;
    decoded::Extras more;
    if (design_.weak_cells > 0) more.trials_per_weak_block = has_faults ? beside_faults : 1;
    // A fleet's first failure does not tell a module's rates, so single ones double the cost.
    if (design_.modules > 1 && mission_ != kernels::never) {
      const double each = forecast.seconds(1, mission_);
      const double affordable = each > 0 ? forecast.seconds(design_.modules, horizon_) / each : 1;
      more.single_modules =
          static_cast<std::uint64_t>(std::round(std::clamp(affordable, 1.0, most_singles)));
    }
    return more;
  }

  decoded::Design design_;
  double mission_;
  double horizon_;
  Origin origin_;
};

}  // namespace

std::shared_ptr<const model::Case> decoded_case(decoded::Design design,
                                                const model::RunSettings& settings, Origin origin) {
  return std::make_shared<DecodedCase>(std::move(design), settings, std::move(origin));
}

}  // namespace upsetmc::dram
