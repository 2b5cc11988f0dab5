#include "results/summary/lifetime_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/interface/estimate_fields.hpp"
#include "models/interface/precision.hpp"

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

void add_cautions(const kernels::Tally& tally, bool checked, std::vector<std::string>& notes) {
  constexpr std::uint64_t enough_for_normality = 100;
  constexpr std::uint64_t enough_to_check = 10;
  if (tally.censored > 0 && tally.immortal == 0) {
    notes.emplace_back(
        "Some trials outlived the horizon, so the simulation gives only a lower bound on the "
        "MTTF.");
  }
  if (tally.censored == 0 && tally.trials < enough_for_normality) {
    notes.push_back(fmt::format("With fewer than {} trials the MTTF's interval is too narrow.",
                                enough_for_normality));
  }
  if (checked && tally.failures() < enough_to_check && tally.immortal < tally.trials) {
    notes.push_back(
        fmt::format("With fewer than {} failures the KS check says little.", enough_to_check));
  }
}

}  // namespace

void set_lifetime_fields(const model::CaseOutcome& outcome, bool from_run,
                         const stats::KsComparison* ks, findings::Findings& out) {
  findings::Record& fields = out.fields;
  const kernels::Tally* const tally = outcome.tally;
  if (from_run) fields.set("censored", tally != nullptr ? tally->censored : Datum());
  set_mttf(outcome, from_run, fields);
  set_unreliability(outcome, from_run, fields);
  set_eventual_failure(outcome, from_run, fields);
  if (!from_run) return;
  fields.set("ks.d", ks != nullptr ? ks->d : Datum());
  fields.set("ks.p_value", ks != nullptr ? ks->p_value() : Datum());
  fields.set("ks.rejected", {});
  if (tally != nullptr) add_cautions(*tally, ks != nullptr, out.notes);
}

std::vector<findings::Column> lifetime_columns(const std::vector<findings::CaseSummary>& cases) {
  using enum findings::Style;
  const auto any_case = [&](const auto& holds) {
    return std::ranges::any_of(cases, [&](const auto& summary) { return holds(summary.fields); });
  };
  const bool censored = any_case([](const findings::Record& fields) {
    return fields.number("mttf_hours.low") && !fields.number("mttf_hours.estimate");
  });
  const bool unseen = any_case([](const findings::Record& fields) {
    return fields.number("unreliability.estimate") == 0.0;
  });
  const bool simulated = any_case(
      [](const findings::Record& fields) { return fields.number("censored").has_value(); });

  std::vector<findings::Column> mttf{{"mttf_hours.estimate", "MTTF", duration},
                                     {"mttf_hours.relative_error", "±", percent},
                                     {"mttf_hours.exact", "Exact MTTF", duration}};
  if (censored) mttf.push_back({"mttf_hours.low", "MTTF above", duration});
  if (!simulated) {
    mttf.insert(mttf.end(), {{"mttf_bounds_hours.lower", "Lower bound", duration},
                             {"mttf_bounds_hours.upper", "Upper bound", duration}});
  }
  std::vector<findings::Column> failure{{"unreliability.estimate", "P(fail)"}};
  if (censored) failure.push_back({"unreliability.low", "P low"});
  if (censored || unseen) failure.push_back({"unreliability.high", "P high"});
  failure.push_back({"unreliability.exact", "Exact P(fail)"});
  const std::vector<findings::Column> check{{"ks.p_value", "KS p"}};
  std::vector<findings::Column> eventual{{"eventual_failure.estimate", "P(ever fails)"}};
  const auto may_last = [](const findings::Record& fields) {
    return fields.number("mttf_hours.exact") == kernels::never;
  };
  if (any_case(may_last)) eventual.push_back({"eventual_failure.exact", "Exact P(ever)"});

  std::vector<findings::Column> columns;
  for (const auto& group :
       {censored ? failure : mttf, check, censored ? mttf : failure, eventual}) {
    columns.insert(columns.end(), group.begin(), group.end());
  }
  return columns;
}

}  // namespace upsetmc::summary
