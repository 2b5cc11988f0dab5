#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/interface/target.hpp"
#include "models/system/results/describe.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::system {
namespace {

/// Completes a sentence on a field: " is 0.01." or " runs from 0.01 for A to 0.02 for B." With one
/// case, `more` comes before the full stop. Empty if no case has a value.
std::string extent_in_words(const findings::Summary& summary, const char* field,
                            const char* unit = "", const std::string& more = "") {
  if (summary.cases.size() > 1)
    return findings::extremes(summary, field, findings::Style::plain, unit);
  const std::string value =
      findings::in_words(findings::known(summary.cases[0].fields, field), findings::Style::plain,
                         summary.confidence.value_or(0), unit);
  return value.empty() ? "" : " is " + value + more + ".";
}

std::string band_in_words(const findings::Summary& summary, const char* field, const char* mode) {
  const findings::Record& fields = summary.cases[0].fields;
  const auto level = fields.number(field);
  if (!level) return "";
  const bool low_demand = std::string_view(mode) == "low";
  const findings::Known value = findings::known(
      fields, low_demand ? "unavailability" : "failure_rate_while_working_per_hour");
  const double band_start = (low_demand ? 1e-1 : 1e-5) / std::pow(10.0, *level);
  // The level is that of the interval's upper end, and the truth may lie in a better band.
  if (!value.exact && *level < 4 && value.low.value_or(0) < band_start) {
    return *level == 0 ? fmt::format(", from too few trials to show any SIL for {} demand", mode)
                       : fmt::format(", which shows at least SIL {} for {} demand", *level, mode);
  }
  return *level == 0 ? fmt::format(", which misses SIL 1 for {} demand", mode)
                     : fmt::format(", in the band of SIL {} for {} demand", *level, mode);
}

std::string availability_answer(const findings::Summary& summary, const std::string& mission) {
  const std::string mean = extent_in_words(summary, "unavailability", "",
                                           band_in_words(summary, "sil.low_demand", "low"));
  if (mean.empty())
    return "There is no exact unavailability, so simulate the system with `upsetmc run`.";
  const std::string frequency = extent_in_words(summary, "failure_frequency_per_hour", "/h",
                                                band_in_words(summary, "sil.high_demand", "high"));
  return fmt::format("The mean unavailability over {} (PFDavg){}{}",
                     mission.empty() ? "the mission" : mission, mean,
                     frequency.empty() ? "" : " The failure frequency (PFH)" + frequency);
}

/// Tools for Open-PSA give the probability that the top event holds at the end of the mission.
std::string recovering_top_answer(const findings::Summary& summary, const std::string& mission) {
  const std::string holds = extent_in_words(summary, "unavailability_at_mission");
  const std::string occurred = extent_in_words(summary, "unreliability");
  if (holds.empty()) return availability_answer(summary, mission);
  return fmt::format(
      "The probability that the top event holds at {}{} The event may end again, and the "
      "unreliability, which is the probability that it has occurred by then,{}",
      mission.empty() ? "the end of the mission" : mission, holds,
      occurred.empty() ? " needs a simulation." : occurred);
}

void lead_with_availability(findings::Summary& summary, bool point_first) {
  using findings::Column;
  const bool simulated = summary.confidence.has_value();
  const bool alone = summary.cases.size() == 1;
  std::vector<Column> columns;
  const auto add = [&](const Column& column, bool brief) {
    columns.push_back(brief ? column : column.in_details());
  };
  const auto add_estimate = [&](const std::string& field, const std::string& heading, bool brief) {
    add(Column{field + ".estimate", heading}.with_interval(), brief);
    add({field + ".exact", simulated ? heading + ", exact" : heading}, brief);
  };
  const auto add_point = [&](bool brief) {
    add_estimate("unavailability_at_mission", "Unavailability at the end", brief);
  };
  if (point_first) add_point(true);
  add_estimate("unavailability", "PFDavg", true);
  add({"sil.low_demand", "SIL, low demand"}, !point_first);
  add_estimate("failure_frequency_per_hour", "PFH (/h)", alone || !simulated);
  add({"sil.high_demand", "SIL, high demand"}, !point_first && (alone || !simulated));
  add({"long_run_unavailability.exact", "Long-run unavailability"}, alone);
  if (!point_first) add_point(false);
  for (const Column& column : summary.columns)
    add(column, alone && column.key.starts_with("unreliability"));
  summary.columns = std::move(columns);
}

}  // namespace

bool top_may_end(const Design& design) {
  return design.from_open_psa && recovering_nodes(*design.tree)[design.tree->top];
}

void conclude_system(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  const auto all_designs = [&](auto holds) {
    return std::ranges::all_of(
        cases, [&](const model::PlannedCase& one) { return holds(design_of(*one.model)); });
  };
  const bool may_end = top_may_end(design_of(*cases.front().model));
  if (!all_designs([](const Design& design) { return !design.tree->availability; })) {
    const std::string mission = model::shared_mission(cases);
    summary.answer =
        may_end ? recovering_top_answer(summary, mission) : availability_answer(summary, mission);
    lead_with_availability(summary, may_end);
    (may_end ? summary.detail_notes : summary.notes)
        .emplace_back(
            "PFH counts every outage, also one that diagnostics see at once. A SIL band speaks "
            "only of random hardware failures, and IEC 61508 asks for more.");
    return;
  }
  if (may_end) {
    summary.cautions.emplace_back(
        "The top event may end again, and these results are for its first occurrence. For the "
        "probability that it holds at a time, give run.mission and leave system.availability on.");
  }
  if (!all_designs([](const Design& design) { return design.tree->is_timeless(); })) return;
  const char* const field =
      cases.front().settings.mission_hours ? "unreliability" : "eventual_failure";
  if (const std::string extent = extent_in_words(summary, field); !extent.empty()) {
    summary.answer = "The probability of the top event, which does not change with time," + extent;
  }
  for (findings::Column& column : summary.columns) {
    if (!column.key.starts_with(field)) column = column.in_details();
  }
}

}  // namespace upsetmc::system
