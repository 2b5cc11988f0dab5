#include "results/summary/lifetime_answer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::summary {
namespace {

using findings::Column;
using findings::Known;
using findings::Style;
using model::LifetimeMeasure;

/// ", as from a constant 263.7 FIT". A simulated rate is left to the table, with its interval.
std::string rate_clause(const findings::Record& fields) {
  const auto rate = fields.number("failure_rate_fit.exact");
  return rate ? fmt::format(", as from a constant {} FIT", findings::shown(*rate)) : "";
}

std::string on_unreliability(const findings::Record& fields, const model::RunSettings& settings) {
  const std::string probability = findings::in_words(findings::known(fields, "unreliability"),
                                                     Style::plain, settings.confidence);
  if (probability.empty()) return {};
  return fmt::format("The unreliability at {} is {}{}.", settings.mission_text, probability,
                     rate_clause(fields));
}

std::string on_mttf(const findings::Record& fields, const model::RunSettings& settings) {
  Known mttf = findings::known(fields, "mttf_hours");
  if (mttf.best() == kernels::never) {
    const std::string ever = findings::in_words(findings::known(fields, "eventual_failure"),
                                                Style::plain, settings.confidence);
    return "The MTTF is infinite, since failure is not certain" +
           (ever.empty() ? "." : ": its probability is " + ever + ".");
  }
  // Beside the unreliability, a bound from the horizon says nothing new.
  if (!mttf.estimate) mttf.low.reset();
  const std::string mean = findings::in_words(mttf, Style::duration, settings.confidence);
  if (mean.empty()) return {};
  const auto rate = fields.number("failure_rate_fit.exact");
  if (settings.mission_hours || !rate) return fmt::format("The MTTF is {}.", mean);
  return fmt::format("The MTTF is {}, and its inverse is {} FIT.", mean, findings::shown(*rate));
}

std::string sentence_on(LifetimeMeasure which, std::span<const model::PlannedCase> planned,
                        const findings::Summary& summary) {
  if (planned.size() == 1) {
    const auto words = which == LifetimeMeasure::mttf ? on_mttf : on_unreliability;
    return words(summary.cases.front().fields, planned.front().settings);
  }
  const model::TimedMeasure timed = model::lifetime_measure(which);
  const model::Measure& measure = timed.measure;
  const std::string range = findings::extremes(summary, measure.field, measure.style, measure.unit);
  return range.empty() ? "" : "The " + timed.label(model::shared_mission(planned)) + range;
}

class LifetimeColumns {
 public:
  explicit LifetimeColumns(const findings::Summary& summary) : cases_(summary.cases) {}

  bool any_has(const std::string& field) const {
    return std::ranges::any_of(
        cases_, [&](const auto& one) { return one.fields.number(field).has_value(); });
  }

  /// The simulated value with its interval, and the exact one. Where there are both, `shown` says
  /// how the simulated one is shown.
  void add(const std::string& field, const std::string& heading, Style style,
           findings::Shown shown = findings::Shown::always) {
    const bool simulated = any_has(field + ".estimate") || any_has(field + ".low");
    const bool all_solved = std::ranges::all_of(
        cases_, [&](const auto& one) { return one.fields.number(field + ".exact").has_value(); });
    Column estimate = Column{field + ".estimate", heading, style}.with_interval();
    Column exact{field + ".exact", heading, style};
    if (simulated && all_solved && shown != findings::Shown::always) {
      estimate.shown = shown;
      estimate.heading += ", simulated";
      exact.heading += ", exact";
      columns.insert(columns.end(), {exact, estimate});
      return;
    }
    if (simulated)
      exact.heading =
          heading.substr(0, cases_.size() == 1 ? heading.npos : heading.find(" at ")) + ", exact";
    columns.insert(columns.end(), {estimate, exact});
  }

  std::vector<Column> columns;

 private:
  const std::vector<findings::CaseSummary>& cases_;
};

std::vector<Column> lifetime_columns(const findings::Summary& summary, const std::string& mission,
                                     bool rate_is_targeted) {
  using enum findings::Shown;
  LifetimeColumns made(summary);
  const bool only_bounded = !made.any_has("mttf_hours.estimate");
  const bool crowded =
      summary.cases.size() > 1 && !only_bounded && made.any_has("unreliability.estimate");
  const auto is_well_sampled = [](const findings::CaseSummary& one) {
    return one.fields.number("mission_failures") >= findings::few_events;
  };
  made.add("unreliability", "Unreliability" + (mission.empty() ? "" : " at " + mission),
           Style::plain);
  if (crowded && std::ranges::all_of(summary.cases, is_well_sampled)) {
    made.columns.back().shown = in_details;
  }
  made.add("mttf_hours", "MTTF", Style::duration, only_bounded ? in_details : always);
  if (only_bounded && !made.any_has("mttf_hours.exact")) made.columns.end()[-2].shown = in_details;
  const std::size_t before_rate = made.columns.size();
  made.add("failure_rate_fit", "Failure rate (FIT)", Style::plain, in_details);
  for (std::size_t i = before_rate; crowded && !rate_is_targeted && i < made.columns.size(); ++i) {
    made.columns[i].shown = in_details;
  }
  const auto may_last = [](const findings::CaseSummary& one) {
    return findings::known(one.fields, "mttf_hours").best() == kernels::never;
  };
  if (std::ranges::any_of(summary.cases, may_last)) {
    made.add("eventual_failure", "Probability of ever failing", Style::plain);
  }
  made.columns.insert(
      made.columns.end(),
      {{"mttf_bounds_hours.lower", "MTTF, lower bound", Style::duration, in_details},
       {"mttf_bounds_hours.upper", "MTTF, upper bound", Style::duration, in_details},
       {"ks.p_value", "KS p-value", Style::plain, in_details}});
  return std::move(made.columns);
}

}  // namespace

void present_lifetimes(std::span<const model::PlannedCase> planned,
                       std::optional<LifetimeMeasure> focus, findings::Summary& summary) {
  if (focus) summary.answer = sentence_on(*focus, planned, summary);
  if (summary.answer.empty()) {
    summary.answer =
        findings::joined({sentence_on(LifetimeMeasure::unreliability, planned, summary),
                          sentence_on(LifetimeMeasure::mttf, planned, summary)});
  }
  summary.columns = lifetime_columns(summary, model::shared_mission(planned),
                                     focus == LifetimeMeasure::failure_rate);
}

}  // namespace upsetmc::summary
