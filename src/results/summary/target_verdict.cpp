#include "results/summary/target_verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/interface/uneven_lives.hpp"
#include "results/findings/name.hpp"
#include "results/findings/sentences.hpp"
#include "results/stats/failure_table.hpp"
#include "results/stats/intervals.hpp"
#include "results/summary/lifetime_cautions.hpp"

namespace upsetmc::summary {
namespace {

using findings::Known;
using findings::Release;

/// The share of the trials that failed by a time other than the mission's. The interval allows for
/// the failures in the histogram's bin about that time, which may lie on either side of it.
Known failed_by(double hours, const model::CaseOutcome& outcome) {
  const kernels::Tally& tally = *outcome.tally;
  const stats::FailureTable table = stats::failure_table(tally);
  std::uint64_t surely = 0;
  std::uint64_t possibly = 0;
  for (std::size_t bin = 0; bin < table.counts.size() && table.edges[bin] < hours; ++bin) {
    possibly += table.counts[bin];
    if (table.edges[bin + 1] <= hours) surely = possibly;
  }
  const auto share = [&](std::uint64_t hits) {
    return stats::proportion(hits, tally.trials, outcome.settings.confidence);
  };
  if (hours > tally.horizon_hours) return {std::nullopt, share(surely).low};
  return {share((surely + possibly + 1) / 2).value, share(surely).low, share(possibly).high};
}

std::string status_of(const findings::CaseSummary& one) {
  const auto* status = std::get_if<std::string>(&one.fields.get("target"));
  return status != nullptr ? *status : "";
}

bool rests_on_mttf(const model::Target& target, const model::RunSettings& settings) {
  return target.of_lifetime == model::LifetimeMeasure::mttf ||
         (target.of_lifetime == model::LifetimeMeasure::failure_rate && !target.hours(settings));
}

std::string why_undecided(const model::Target& target, const model::RunSettings& settings,
                          const findings::Record& fields) {
  const Known value = findings::known(fields, "target_value");
  if (!rests_on_mttf(target, settings) || (value.low && value.high)) {
    return "it lies within the interval";
  }
  if (fields.number("censored") > 0) return "trials were stopped at run.horizon";
  return "the trials bound it on one side only";
}

std::string verdict_on_one(const model::PlannedCase& planned, const findings::Summary& summary) {
  const model::Target& target = *planned.settings.target;
  const findings::CaseSummary& one = summary.cases.front();
  const Known value = findings::known(one.fields, "target_value");
  const std::string status = status_of(one);
  std::string sentence = target.in_words(planned.settings.mission_text) + " is " + status;
  const std::string words = findings::in_words(value, target.measure.style,
                                               planned.settings.confidence, target.measure.unit);
  if (words.empty()) return sentence + ", since that is not known.";
  if (status == "undecided") {
    sentence += ", since " + why_undecided(target, planned.settings, one.fields);
  } else if (value.exact > 0 && std::isfinite(*value.exact)) {
    const double ratio = std::max(*value.exact / target.bound, target.bound / *value.exact);
    sentence +=
        ratio < 1.001 ? ", narrowly"
        : ratio < 2
            ? fmt::format(", by {}%",
                          readable_number(100 * std::abs(*value.exact / target.bound - 1), 2))
            : ", by a factor of " + readable_number(ratio, 2);
  }
  const bool said_next = summary.answer.find(words) != std::string::npos;
  return sentence + (said_next ? "." : ": the result is " + words + ".");
}

std::string verdict_on_sweep(const std::string& subject, const findings::Summary& summary) {
  constexpr std::size_t most_named = 3;
  const std::size_t count = summary.cases.size();
  std::vector<std::string> parts;
  for (const char* status : {"met", "missed", "undecided"}) {
    std::vector<std::string> names;
    std::size_t found = 0;
    for (const findings::CaseSummary& one : summary.cases) {
      if (status_of(one) == status && ++found <= most_named) names.push_back(case_in_words(one));
    }
    if (found == count) {
      return fmt::format("{} is {} in all {} cases.", subject, status, readable_count(count));
    }
    if (found == 0) continue;
    std::string part = fmt::format("{} in {}", status, readable_count(found));
    if (parts.empty()) part += fmt::format(" of the {} cases", readable_count(count));
    if (parts.empty() && found <= most_named) part += " (" + listed(names) + ")";
    parts.push_back(std::move(part));
  }
  return fmt::format("{} is {}.", subject, listed(parts));
}

}  // namespace

Known measured(const model::TimedMeasure& timed, const model::CaseOutcome& outcome,
               const findings::Record& fields) {
  Known value = findings::known(fields, timed.measure.field);
  if (timed.at_hours && timed.at_hours != outcome.settings.mission_hours) {
    value = outcome.tally != nullptr ? failed_by(*timed.at_hours, outcome) : Known();
    for (std::optional<double>* part : {&value.estimate, &value.low, &value.high}) {
      if (!*part || timed.of_lifetime != model::LifetimeMeasure::failure_rate) continue;
      *part = model::equivalent_fit(**part, *timed.at_hours);
    }
  }
  if (timed.of_lifetime && outcome.curve != nullptr) {
    value.exact = model::fair_value(timed, *outcome.curve, outcome.settings);
  }
  return value;
}

std::optional<bool> meets(const model::Target& target, const Known& value) {
  if (value.exact && !std::isnan(*value.exact)) return target.met_by(*value.exact);
  const std::optional<double>& worst = target.at_least ? value.low : value.high;
  const std::optional<double>& best = target.at_least ? value.high : value.low;
  if (worst && target.met_by(*worst)) return true;
  if (best && !std::isnan(*best) && !target.met_by(*best)) return false;
  return std::nullopt;
}

void set_target_value(const model::CaseOutcome& outcome, findings::Record& fields) {
  const model::Target& target = *outcome.settings.target;
  Known value = measured(target, outcome, fields);
  if (!value.exact && outcome.tally != nullptr && rests_on_mttf(target, outcome.settings) &&
      mttf_may_be_longer(*outcome.tally, fields)) {
    const bool of_mttf = target.of_lifetime == model::LifetimeMeasure::mttf;
    value = of_mttf ? Known{.low = value.low} : Known{.high = value.high};
  }
  fields.set("target", {}, Release::second);
  fields.set("target_value.estimate", findings::or_null(value.estimate), Release::second);
  fields.set("target_value.low", findings::or_null(value.low), Release::second);
  fields.set("target_value.high", findings::or_null(value.high), Release::second);
  fields.set("target_value.exact", findings::or_null(value.exact), Release::second);
}

void judge_target(const model::Target& target, findings::Record& fields) {
  const std::optional<bool> met = meets(target, findings::known(fields, "target_value"));
  fields.set("target", std::string(!met ? "undecided" : *met ? "met" : "missed"));
}

void present_target(std::span<const model::PlannedCase> planned, bool uncertain,
                    findings::Summary& summary) {
  const auto has_target = [](const model::PlannedCase& one) { return !!one.settings.target; };
  const auto first = std::ranges::find_if(planned, has_target);
  if (first == planned.end()) return;
  const model::Target& target = *first->settings.target;
  const bool alike = model::shared_target(planned) != nullptr;
  const std::string mission = shared_mission(planned);
  const std::string subject = alike ? target.in_words(mission) : "target";
  const std::string verdict =
      planned.size() == 1 ? verdict_on_one(*first, summary) : verdict_on_sweep(subject, summary);
  summary.answer = findings::joined(
      {(uncertain ? "At the nominal values, the " : "The ") + verdict, summary.answer});
  if (planned.size() == 1) return;

  std::vector<findings::Column> leading{{"target", "Target"}};
  const bool in_table =
      !target.at_hours && std::ranges::any_of(summary.columns, [&](const auto& column) {
        return column.shown == findings::Shown::always &&
               column.key.starts_with(target.measure.field);
      });
  if (alike && !in_table) {
    const bool solved = std::ranges::all_of(summary.cases, [](const findings::CaseSummary& one) {
      return one.fields.number("target_value.exact").has_value();
    });
    const findings::Column column{solved ? "target_value.exact" : "target_value.estimate",
                                  target.heading(mission), target.measure.style};
    leading.push_back(solved ? column : column.with_interval());
  }
  summary.columns.insert(summary.columns.begin(), leading.begin(), leading.end());
}

}  // namespace upsetmc::summary
