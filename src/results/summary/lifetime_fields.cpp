#include "results/summary/lifetime_fields.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "models/interface/estimate_fields.hpp"
#include "models/interface/precision.hpp"
#include "models/interface/target.hpp"
#include "models/interface/uneven_lives.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::summary {
namespace {

using findings::Datum;
using findings::or_null;

stats::Estimate share_of_trials(const model::CaseOutcome& outcome, std::uint64_t hits) {
  return stats::proportion(hits, outcome.tally->trials, outcome.settings.confidence);
}

void set_mttf(const model::CaseOutcome& outcome, bool from_run, findings::Record& fields) {
  const kernels::Tally* const tally = outcome.tally;
  stats::Estimate mean;
  Datum lower;
  Datum upper;
  if (tally != nullptr) {
    mean = stats::mean_lifetime(*tally, outcome.settings.confidence);
    const stats::MeanBracket bracket = stats::mean_bracket(stats::failure_table(*tally), *tally);
    lower = bracket.lower;
    if (tally->censored == 0 || tally->immortal > 0) upper = bracket.upper;
  }
  if (from_run) model::set_estimate(fields, "mttf_hours", mean);
  fields.set("mttf_hours.exact", outcome.curve != nullptr ? outcome.curve->mttf() : Datum());
  if (from_run) {
    fields.set("mttf_hours.relative_error", or_null(model::relative_reach(mean)));
    fields.set("mttf_bounds_hours.histogram_lower", lower);
    fields.set("mttf_bounds_hours.histogram_upper", upper);
  }
  for (const char* key : {"lower", "upper", "trapezoid"}) {
    fields.set(fmt::format("mttf_bounds_hours.{}", key), {});
  }
}

void set_unreliability(const model::CaseOutcome& outcome, bool from_run, findings::Record& fields) {
  const auto& mission = outcome.settings.mission_hours;
  fields.set("mission_hours", or_null(mission));
  if (from_run) {
    const bool seen = mission && outcome.tally != nullptr;
    model::set_estimate(
        fields, "unreliability",
        seen ? share_of_trials(outcome, outcome.tally->mission_failures) : stats::Estimate());
  }
  const bool known = mission && outcome.curve != nullptr;
  fields.set("unreliability.exact", known ? outcome.curve->unreliability(*mission) : Datum());
}

/// The simulation is asked only where the model may never fail.
void set_eventual_failure(const model::CaseOutcome& outcome, bool from_run,
                          findings::Record& fields) {
  const kernels::Tally* const tally = outcome.tally;
  const bool exact_may_last = outcome.curve != nullptr && std::isinf(outcome.curve->mttf());
  if (from_run) {
    const bool all_settled = tally != nullptr && tally->censored == tally->immortal;
    const bool known = all_settled && (exact_may_last || tally->immortal > 0);
    model::set_estimate(fields, "eventual_failure",
                        known ? share_of_trials(outcome, tally->failures()) : stats::Estimate());
  }
  fields.set("eventual_failure.exact",
             outcome.curve != nullptr ? outcome.curve->eventual_failure() : Datum());
}

/// Whether the trials show lives so uneven that 1 / MTTF hides the rate at which most of them fail.
bool lives_are_uneven(const kernels::Tally& tally, const findings::Record& fields) {
  if (tally.immortal > 0) return true;
  const auto mttf = fields.number("mttf_hours.estimate");
  if (!mttf) return false;
  const stats::FailureTable table = stats::failure_table(tally);
  std::uint64_t early = 0;
  for (std::size_t bin = 0; bin < table.counts.size() && table.edges[bin + 1] <= *mttf; ++bin) {
    early += table.counts[bin];
  }
  return stats::proportion(early, tally.trials, 0.95).low > model::most_failed_by_mttf;
}

/// The constant rate with the same unreliability at the mission time, or else 1 / MTTF where that
/// can stand for the rate.
void set_failure_rate(const model::CaseOutcome& outcome, bool from_run, findings::Record& fields) {
  const std::optional<double> mission = outcome.settings.mission_hours;
  std::optional<double> exact;
  bool uneven = false;
  if (outcome.curve != nullptr) {
    exact = model::fair_value(model::lifetime_measure(model::LifetimeMeasure::failure_rate),
                              *outcome.curve, outcome.settings);
    uneven = !exact;
    // The reliability has underflowed, and the rate is large but not infinite.
    if (mission && exact == kernels::never) exact.reset();
  } else if (!mission && outcome.tally != nullptr) {
    uneven = lives_are_uneven(*outcome.tally, fields);
  }
  const auto to_fit = [&](const std::optional<double>& value) -> std::optional<double> {
    if (!value || uneven) return std::nullopt;
    return mission ? model::equivalent_fit(*value, *mission) : hours_per_fit / *value;
  };
  if (from_run) {
    const std::string source = mission ? "unreliability" : "mttf_hours";
    const findings::Known from = findings::known(fields, source);
    stats::Estimate rate{to_fit(from.estimate), std::nullopt, to_fit(from.low), to_fit(from.high)};
    if (!mission) std::swap(rate.low, rate.high);
    const auto error = fields.number(source + ".std_error");
    if (error && !uneven && from.estimate) {
      const double value = *from.estimate;
      rate.std_error = *error * hours_per_fit / (mission ? *mission * (1 - value) : value * value);
    }
    // With no survivor the trials give only a lower bound.
    if (mission && from.estimate == 1.0) rate = {.low = rate.low};
    model::set_estimate(fields, "failure_rate_fit", rate, findings::Release::second);
  }
  fields.set("failure_rate_fit.exact", or_null(exact), findings::Release::second);
}

}  // namespace

void set_lifetime_fields(const model::CaseOutcome& outcome, bool from_run,
                         const stats::KsComparison* ks, findings::Record& fields) {
  const kernels::Tally* const tally = outcome.tally;
  if (from_run) fields.set("censored", tally != nullptr ? tally->censored : Datum());
  set_mttf(outcome, from_run, fields);
  set_unreliability(outcome, from_run, fields);
  set_eventual_failure(outcome, from_run, fields);
  set_failure_rate(outcome, from_run, fields);
  if (!from_run) return;
  fields.set("ks.d", ks != nullptr ? ks->d : Datum());
  fields.set("ks.p_value", ks != nullptr ? ks->p_value() : Datum());
  fields.set("ks.rejected", {});
  const bool counted = tally != nullptr && outcome.settings.mission_hours;
  fields.set("mission_failures", counted ? tally->mission_failures : Datum(),
             findings::Release::second);
}

}  // namespace upsetmc::summary
