#include "models/dram/results/describe_counted.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "kernels/dram/counters.hpp"
#include "models/dram/exact/first_order.hpp"
#include "models/dram/results/causes.hpp"
#include "models/dram/results/share_columns.hpp"
#include "models/interface/estimate_fields.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::dram {
namespace {

namespace counter = kernels::dram::counter;
using findings::or_null;
using Mark = findings::Series::Mark;

/// An estimate through an increasing function with this `slope`.
template <class Function, class Slope>
stats::Estimate mapped(const stats::Estimate& estimate, Function function, Slope slope) {
  stats::Estimate result;
  if (estimate.value) result.value = function(*estimate.value);
  if (estimate.low) result.low = function(*estimate.low);
  if (estimate.high) result.high = function(*estimate.high);
  if (estimate.value && estimate.std_error) {
    result.std_error = *estimate.std_error * slope(*estimate.value);
  }
  return result;
}

void set_approximate(const kernels::dram::Fleet& fleet, const model::RunSettings& settings,
                     findings::Findings& out) {
  const FirstOrder estimate(fleet);
  std::optional<double> unreliability, fit, failed_modules;
  if (const auto mission = settings.mission_hours) {
    const double hazard = estimate.cumulative_hazard(*mission);
    unreliability = estimate.unreliability(*mission);
    failed_modules = -std::expm1(-hazard) * static_cast<double>(fleet.modules);
    if (*mission > 0) fit = hazard / *mission * hours_per_fit;
  }
  out.fields.set("approximate.unreliability", or_null(unreliability));
  out.fields.set("approximate.module_fit", or_null(fit));
  out.fields.set("approximate.failed_modules", or_null(failed_modules));
  out.fields.set("approximate.mttf_hours", estimate.mttf());
}

/// One module's cumulative hazard at the mission time, from single modules if any were followed.
stats::Estimate module_hazard(std::uint64_t modules, const model::CaseOutcome& outcome) {
  const kernels::Tally& tally = *outcome.tally;
  const double confidence = outcome.settings.confidence;
  const std::uint64_t singles = tally.count(counter::single_modules);
  const auto in_trial = static_cast<double>(singles > 0 ? 1 : modules);
  return mapped(
      singles > 0
          ? stats::proportion(tally.count(counter::failed_single_modules), singles, confidence)
          : stats::proportion(tally.mission_failures, tally.trials, confidence),
      [&](double failed) { return -std::log1p(-failed) / in_trial; },
      [&](double failed) { return 1 / (1 - failed) / in_trial; });
}

void set_module_rates(std::uint64_t modules, const model::CaseOutcome& outcome,
                      findings::Findings& out) {
  stats::Estimate fit, failed_modules;
  if (const double mission = outcome.settings.mission_hours.value_or(0); mission > 0) {
    const stats::Estimate hazard = module_hazard(modules, outcome);
    const double per_hazard = hours_per_fit / mission;
    const auto count = static_cast<double>(modules);
    fit = mapped(
        hazard, [&](double h) { return h * per_hazard; }, [&](double) { return per_hazard; });
    failed_modules = mapped(
        hazard, [&](double h) { return -std::expm1(-h) * count; },
        [&](double h) { return std::exp(-h) * count; });
  }
  const kernels::Tally& tally = *outcome.tally;
  if (const std::uint64_t singles = tally.count(counter::single_modules); singles > 0) {
    const auto caution = findings::few_events_caution(
        "A module's failure rate", tally.count(counter::failed_single_modules), singles);
    if (caution) out.cautions.push_back(*caution);
  }
  // Modules that all failed give only a lower bound on their rate.
  if (fit.value == kernels::never) fit.value = fit.high = std::nullopt;
  model::set_estimate(out.fields, "module_fit", fit);
  model::set_estimate(out.fields, "failed_modules", failed_modules);
}

/// The chance of one outcome by the end of each step of the mission.
std::vector<stats::Estimate> outcome_by_step(const model::CaseOutcome& outcome, bool silent) {
  std::vector<stats::Estimate> estimates;
  std::uint64_t so_far = 0;
  for (std::size_t step = 0; step < counter::steps; ++step) {
    so_far += outcome.tally->count(counter::outcome(step, silent));
    estimates.push_back(
        stats::proportion(so_far, outcome.tally->trials, outcome.settings.confidence));
  }
  return estimates;
}

double end_of_step(double mission, std::size_t step) {
  return mission * static_cast<double>(step + 1) / counter::steps;
}

findings::Series outcome_series(const std::string& name, std::size_t colour, double mission,
                                const std::vector<stats::Estimate>& estimates) {
  findings::Series series{name, Mark::points, colour};
  for (std::size_t step = 0; step < estimates.size(); ++step) {
    series.x.push_back(end_of_step(mission, step));
    series.y.push_back(estimates[step].value.value_or(0));
    series.low.push_back(estimates[step].low.value_or(0));
    series.high.push_back(estimates[step].high.value_or(1));
  }
  return series;
}

findings::Plot outcome_plot(const FirstOrder& estimate, double mission) {
  constexpr int points = 100;
  findings::Series line{"either, first order (approximate)", Mark::dashed, 2};
  for (int i = 0; i <= points; ++i) {
    line.x.push_back(mission * i / points);
    line.y.push_back(estimate.unreliability(line.x.back()));
  }
  return {"Detected and possibly silent failures",
          "The probability of a first failure by each time.",
          {"Time", findings::Axis::Unit::hours},
          {"Unreliability"},
          {line}};
}

void describe_outcomes(const kernels::dram::Fleet& fleet, const model::CaseOutcome& outcome,
                       findings::Findings& out) {
  const bool simulated = outcome.tally != nullptr && outcome.tally->trials > 0;
  std::vector<stats::Estimate> detected(counter::steps), silent(counter::steps);
  if (simulated) {
    detected = outcome_by_step(outcome, false);
    silent = outcome_by_step(outcome, true);
    model::set_estimate(out.fields, "detected", detected.back());
    model::set_estimate(out.fields, "possibly_silent", silent.back());
    set_module_rates(fleet.modules, outcome, out);
    describe_causes(outcome, out);
  }
  if (!outcome.settings.mission_hours) return;

  const double mission = *outcome.settings.mission_hours;
  const FirstOrder estimate(fleet);
  findings::Table table{"outcomes",
                        "Unreliability over time",
                        {{"hours", "By", findings::Style::duration},
                         {"detected", "Detected"},
                         {"possibly_silent", "Possibly silent"},
                         {"approximate", "Either (approximate)"}}};
  add_interval_columns(table, {"detected", "possibly_silent"});
  table.rows_shown = 0;
  for (std::size_t step = 0; step < counter::steps; ++step) {
    const double hours = end_of_step(mission, step);
    table.rows.push_back({hours, or_null(detected[step].value), or_null(silent[step].value),
                          estimate.unreliability(hours)});
    add_intervals(table.rows.back(), {detected[step], silent[step]});
  }
  out.tables.push_back(std::move(table));
  if (!outcome.plots) return;
  findings::Plot plot = outcome_plot(estimate, mission);
  if (simulated) {
    plot.series.push_back(outcome_series("detected", 0, mission, detected));
    plot.series.push_back(outcome_series("possibly silent", 1, mission, silent));
  }
  out.plots.push_back(std::move(plot));
}

}  // namespace

void describe_counted(const kernels::dram::Fleet& fleet, const model::CaseOutcome& outcome,
                      findings::Findings& out) {
  out.fields.set("modules", fleet.modules);
  out.fields.set("module_fault_fit", module_fault_rate(fleet) * hours_per_fit);
  describe_outcomes(fleet, outcome, out);
  set_approximate(fleet, outcome.settings, out);
}

}  // namespace upsetmc::dram
