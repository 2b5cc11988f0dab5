#include "models/dram/results/conclude.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/code/results/outcome_plot.hpp"
#include "models/interface/target.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::dram {
namespace {

using findings::Column;

bool any_above(const findings::Summary& summary, std::string_view key, double bound = -1) {
  return std::ranges::any_of(summary.cases, [&](const findings::CaseSummary& one) {
    return one.fields.number(key).value_or(bound) > bound;
  });
}

/// "The SUBJECT is 5 FIT (95% interval: 4 to 6).", or how it differs among the cases.
std::string sentence_on(const std::string& subject, const findings::Summary& summary,
                        const std::string& field, const std::string& unit = {},
                        findings::Style style = findings::Style::plain) {
  if (summary.cases.size() > 1) {
    const std::string rest = findings::extremes(summary, field, style, unit);
    return rest.empty() ? rest : subject + rest;
  }
  const std::string value = in_words(known(summary.cases.front().fields, field), style,
                                     summary.confidence.value_or(0), unit);
  return value.empty() ? value : subject + " is " + value + ".";
}

/// " at 5 years", with any preposition.
std::string by_mission(const std::string& preposition, std::span<const model::PlannedCase> cases) {
  const std::string mission = model::shared_mission(cases);
  return fmt::format(" {} {}", preposition, mission.empty() ? "the mission time" : mission);
}

/// A large fleet is nearly sure to fail, so its answer is how many modules do.
void add_failed_modules(std::span<const model::PlannedCase> cases, const std::string& field,
                        findings::Summary& summary) {
  if (cases.size() > 1 || !any_above(summary, "modules", 1)) return;
  const std::string subject = "The number of modules that fail" + by_mission("within", cases);
  summary.answer = findings::joined({summary.answer, sentence_on(subject, summary, field)});
}

void conclude_estimate(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  summary.answer = any_above(summary, "approximate.unreliability")
                       ? sentence_on("To first order, the unreliability" + by_mission("at", cases),
                                     summary, "approximate.unreliability")
                       : sentence_on("To first order, the MTTF", summary, "approximate.mttf_hours",
                                     "", findings::Style::duration);
  add_failed_modules(cases, "approximate.failed_modules", summary);
  summary.columns = {{"approximate.unreliability", "Unreliability, approx."},
                     {"approximate.module_fit", "Module FIT, approx."},
                     {"approximate.mttf_hours", "MTTF, approx.", findings::Style::duration}};
  if (any_above(summary, "modules", 1)) {
    summary.columns.push_back({"approximate.failed_modules", "Failed modules, approx."});
  }
  summary.notes.emplace_back(
      "Approximate figures are a first-order estimate. It is close while a module rarely holds "
      "more faults than it takes to fail, and pessimistic beyond that.");
}

void conclude_counted(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  const bool fleets = any_above(summary, "modules", 1);
  auto& columns = summary.columns;
  if (fleets) {
    columns.push_back(Column{"failed_modules.estimate", "Failed modules"}.with_interval());
    columns.push_back(Column{"module_fit.estimate", "Module FIT"}.with_interval());
  }
  columns.insert(
      columns.end(),
      {Column{"possibly_silent.estimate", "Possibly silent"}.with_interval(),
       Column{"detected.estimate", "Detected"}.with_interval().in_details(),
       Column{"approximate.unreliability", "Unreliability, approx."}.in_details(),
       Column{"approximate.mttf_hours", "MTTF, approx.", findings::Style::duration}.in_details()});
  add_failed_modules(cases, "failed_modules", summary);
  if (any_above(summary, "possibly_silent.estimate", 0)) {
    summary.notes.emplace_back(
        "A possibly silent failure has more errors than the code is sure to detect. To learn how "
        "many are silent, give dram.code or dram.preset in place of dram.ecc.");
  }
  summary.detail_notes.emplace_back(
      "Approximate figures are a first-order estimate, which no check uses.");
}

void conclude_decoded(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  const bool has_faults = any_above(summary, "module_fault_fit", 0);
  const bool fleets = any_above(summary, "modules", 1);
  const bool in_fit = cases.front().settings.mission_hours.has_value();
  std::vector<Column> columns;
  const auto add = [&](const std::string& field, const std::string& heading, bool leads) {
    const Column column = Column{field + ".estimate", heading}.with_interval();
    columns.push_back(leads ? column : column.in_details());
  };
  add("sdc_fit", fleets ? "Fleet SDC (FIT)" : "SDC (FIT)", has_faults);
  add("due_fit", fleets ? "Fleet DUE (FIT)" : "DUE (FIT)", has_faults);
  if (fleets) {
    add("module_sdc_fit", "Module SDC (FIT)", has_faults);
    add("module_due_fit", "Module DUE (FIT)", has_faults);
    add("failed_modules", "Failed modules", true);
  }
  const bool alone = summary.cases.size() == 1;
  if (alone || !in_fit) {
    add("sdc", "SDC probability", has_faults && !in_fit);
    add("due", "DUE probability", has_faults && !in_fit);
  }
  add("weak_block.sdc", "Block SDC", !has_faults);
  add("weak_block.due", "Block DUE", !has_faults);
  for (const Column& common : summary.columns) {
    const bool repeats = !has_faults || (in_fit && !alone);
    columns.push_back(repeats ? common.in_details() : common);
  }
  const bool simulated = any_above(summary, "due.estimate");
  for (const Column& name : {Column{"code", "Code"}, Column{"on_die_code", "On-die code"}}) {
    columns.push_back(alone || !simulated ? name : name.in_details());
  }
  summary.columns = std::move(columns);

  const auto both = [&](const std::string& silent, const std::string& flagged,
                        const std::string& before, const std::string& after, const char* unit) {
    return findings::joined({sentence_on(silent, summary, before + "sdc" + after, unit),
                             sentence_on(flagged, summary, before + "due" + after, unit)});
  };
  if (!simulated) {
    summary.answer = "A DRAM with decoders has no exact answer, so simulate it with `upsetmc run`.";
  } else if (!has_faults && any_above(summary, "weak_block.due.estimate")) {
    summary.answer = both("The probability that weak cells make a block silently wrong (SDC)",
                          "That of a detected failure (DUE)", "weak_block.", "", "");
    code::plot_outcomes_by_case("weak_block.due", "weak_block.sdc", "Probability for a block",
                                summary);
  } else if (any_above(summary, "due_fit.estimate")) {
    summary.answer = both(fmt::format("The {}rate of silent corruption (SDC){}",
                                      fleets ? "fleet's " : "", by_mission("over", cases)),
                          "That of detected failures (DUE)", "", "_fit", "FIT");
    code::plot_outcomes_by_case("due_fit", "sdc_fit", "FIT", summary);
  } else {
    summary.answer = findings::joined(
        {summary.answer,
         sentence_on("The probability that the first failure is silent", summary, "sdc")});
  }
  summary.notes.emplace_back(
      "The codes are models: makers of memory controllers do not disclose their own.");
}

}  // namespace

void conclude_study(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  // A bound on the MTTF says little, and a fleet's rate is better known from its modules.
  for (Column& column : summary.columns) {
    if (column.key.starts_with("mttf_hours")
            ? !any_above(summary, "mttf_hours.estimate")
            : column.key.starts_with("failure_rate_fit") && any_above(summary, "modules", 1)) {
      column = column.in_details();
    }
  }
  if (!findings::is_absent(summary.cases.front().fields.get("code"))) {
    conclude_decoded(cases, summary);
  } else if (any_above(summary, "detected.estimate")) {
    conclude_counted(cases, summary);
  } else {
    conclude_estimate(cases, summary);
  }
  if (any_above(summary, "modules", 1)) {
    summary.notes.emplace_back("A fleet fails when the first of its modules does.");
  }
}

}  // namespace upsetmc::dram
