#include "models/system/system_case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <mutex>
#include <set>

#include "base/text.hpp"
#include "kernels/system/direct.hpp"
#include "kernels/system/table.hpp"
#include "models/system/exact/solution.hpp"
#include "models/system/results/describe.hpp"

namespace upsetmc::system {
namespace {

using kernels::system::DirectEngine;
using kernels::system::ExternalSampler;
using kernels::system::Limits;
using kernels::system::OverBudget;

constexpr std::uint64_t most_traces = 100'000;

class SystemCase final : public model::Case {
 public:
  SystemCase(std::shared_ptr<const Design> design, const Budgets& budgets, std::uint64_t traces,
             bool direct, const model::RunSettings& settings)
      : design_(std::move(design)),
        limits_{budgets.events, traces},
        budgets_(budgets),
        direct_(direct),
        horizon_(settings.horizon_hours),
        mission_(settings.mission_hours.value_or(0)) {}

  std::optional<model::Simulation> simulation() const override {
    std::call_once(planned_, [this] { simulation_ = plan(); });
    return simulation_;
  }

  model::BlockRunner prepare(const kernels::StopToken& /*stop*/) const override {
    model::BlockRunner engine;
    if (auto table = direct_ ? nullptr : kernels::system::tabulate(design_->tree)) {
      engine = [table, limits = limits_](const kernels::Block& block, kernels::Tally& tally) {
        kernels::system::run_table(*table, limits, block, tally);
      };
    } else {
      engine = DirectEngine(design_->tree, samplers(), limits_);
    }
    return [engine, budget = limits_.events](const kernels::Block& block, kernels::Tally& tally) {
      try {
        engine(block, tally);
      } catch (const OverBudget&) {
        throw RunError(fmt::format(
            "a trial passed the budget of {} events (system.max_events), as happens when repair is "
            "far faster than failure; set {} horizon, such as --set run.horizon=\"10 years\", or "
            "use `upsetmc exact`",
            readable_count(budget), tally.horizon_hours < kernels::never ? "a shorter" : "a"));
      }
    };
  }

  model::Exact exact() const override {
    try {
      return {std::make_shared<const Solution>(design_, budgets_.states)};
    } catch (const Unsolved& limit) {
      return {nullptr, limit.what(), limit.next_step()};
    }
  }

  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    std::shared_ptr<const model::LifetimeCurve> own;
    const auto* solution = dynamic_cast<const Solution*>(outcome.curve);
    if (solution != nullptr) {
      out.detail_notes.push_back(solution->method());
    } else if (outcome.curve != nullptr && outcome.settings.mission_hours) {
      own = exact().curve;  // A preset brings a closed form, which knows nothing of components.
      solution = dynamic_cast<const Solution*>(own.get());
    }
    if (design_->tree->availability) describe_availability(*design_, budgets_, outcome, out);
    describe_components(*design_, budgets_, outcome, solution, out);
    describe_cut_sets(*design_, budgets_, outcome.settings, solution, out);
    if (outcome.tally != nullptr) describe_traces(*design_, *outcome.tally, out);
  }

  std::optional<double> exact_measure(const model::Measure& measure,
                                      const model::RunSettings& settings) const override {
    if (!design_->tree->availability) return std::nullopt;
    return exact_availability(*design_, budgets_, measure.field,
                              settings.mission_hours.value_or(0));
  }

  std::optional<model::Irregularity> irregularity(const std::string& key) const override {
    const std::vector<Inspection>& tests = design_->tree->inspections;
    if (!ascii_lower(key).ends_with("test_interval") || tests.empty()) return std::nullopt;
    std::set<double> periods;
    for (const Inspection& test : tests) periods.insert(test.period_hours);
    const bool moves_all = ascii_lower(key) == "system.test_interval" ||
                           (tests.size() == 1 && tests[0].components.size() == 1);
    if (periods.size() == 1 && moves_all) return std::nullopt;
    return model::Irregularity{
        "The result also depends on how the tests of different components fall together. To vary "
        "all the intervals at once, give system.test_interval.",
        {periods.begin(), periods.end()}};
  }

  const Design& design() const { return *design_; }

 private:
  std::vector<ExternalSampler> samplers() const {
    std::vector<ExternalSampler> all;
    for (const auto& external : design_->externals) {
      if (external) all.push_back(external->sampler());
    }
    return all;
  }

  double external_seconds() const {
    double seconds = 0;
    for (const auto& external : design_->externals) {
      const auto simulation = external ? external->simulation() : std::nullopt;
      if (simulation) seconds += simulation->seconds_per_trial;
    }
    return seconds;
  }

  /// From a few trials on a stream of their own, so that it follows from the case alone.
  double events_a_trial() const {
    constexpr std::uint64_t most_events = 1'000'000;
    DirectEngine engine(design_->tree, samplers(), {most_events});
    kernels::Tally tally;
    tally.horizon_hours = horizon_;
    tally.mission_hours = mission_;
    try {
      while (tally.trials < 16 && engine.events() < most_events / 10) {
        engine({.stream = {.block = tally.trials, .substream = 1}, .trials = 1}, tally);
      }
    } catch (const OverBudget&) {
      return most_events;
    }
    return 1 + static_cast<double>(engine.events()) / static_cast<double>(tally.trials);
  }

  model::Simulation plan() const {
    const bool tabulated = !direct_ && kernels::system::tabulate(design_->tree) != nullptr;
    const auto levels = static_cast<double>(std::bit_width(design_->tree->components.size()));
    double seconds = external_seconds();
    // Slower memories outweigh the events, and would make the pilot itself slow.
    if (seconds < 0.01) seconds += events_a_trial() * (tabulated ? 2.5e-9 : 3e-8 + 5e-9 * levels);
    // Vector lanes need company, however long the trials.
    const double trials = std::clamp(0.01 / seconds, tabulated ? 64.0 : 1.0, 65536.0);
    return {tabulated ? "table" : "direct", std::bit_floor(static_cast<std::uint64_t>(trials)),
            seconds};
  }

  std::shared_ptr<const Design> design_;
  Limits limits_;
  Budgets budgets_;
  bool direct_;
  double horizon_;
  double mission_;
  mutable std::once_flag planned_;
  mutable model::Simulation simulation_;
};

}  // namespace

std::shared_ptr<const model::Case> make_case(std::shared_ptr<const Design> design,
                                             const Budgets& budgets, model::Input& input) {
  const study::Value engine = input.run().get("engine", "auto");
  const std::size_t choice = engine.choice({"auto", "table", "direct"});
  if (choice == 1 && !kernels::system::tabulate(design->tree)) {
    engine.refuse(
        fmt::format("the table engine takes a system that can fail, of up to {} "
                    "components and {} states, with constant rates, and without prob, pdep, tests, "
                    "availability or a memory",
                    kernels::system::most_table_components, kernels::system::most_table_states),
        "use auto or direct");
  }
  const auto traces = input.run().find("traces");
  return std::make_shared<SystemCase>(std::move(design), budgets,
                                      traces ? traces->count(0, most_traces) : 0, choice == 2,
                                      input.settings());
}

const Design& design_of(const model::Case& system) {
  return dynamic_cast<const SystemCase&>(system).design();
}

}  // namespace upsetmc::system
