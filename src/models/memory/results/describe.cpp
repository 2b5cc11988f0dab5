#include "models/memory/results/describe.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/interface/target.hpp"
#include "models/memory/exact/leading_order.hpp"
#include "models/memory/results/decoding.hpp"
#include "models/memory/results/locking.hpp"
#include "models/memory/results/outcomes.hpp"
#include "models/memory/results/profile.hpp"
#include "models/memory/results/regions.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::memory {
namespace {

using findings::Column;
using findings::Datum;
using findings::Style;

/// The periodic-scrub formulas, which hold if every period is like the first.
void describe_bounds(double period, const model::LifetimeCurve& curve, findings::Record& fields) {
  const double upper = period / curve.unreliability(period);
  const double survival = curve.reliability(period);
  fields.set("mttf_bounds_hours.lower", upper * survival);
  fields.set("mttf_bounds_hours.upper", upper);
  fields.set("mttf_bounds_hours.trapezoid", upper * (1 + survival) / 2);
}

bool any_above_zero(const findings::Summary& summary, std::string_view key) {
  return std::ranges::any_of(summary.cases, [&](const findings::CaseSummary& one) {
    return one.fields.number(key).value_or(0) > 0;
  });
}

void describe_code(const Design& design, findings::Findings& out) {
  const Memory& memory = design.memory;
  const Region& first = memory.regions.front();
  const Design::Label& label = design.labels.front();
  const auto if_uniform = [&](Datum value) {
    return memory.regions.size() == 1 ? std::move(value) : Datum();
  };
  out.fields.set("code.check_bits", if_uniform(std::uint64_t{first.word_bits - label.data_bits}));
  out.fields.set("code.corrects", if_uniform(std::uint64_t{first.corrects}));
  out.fields.set("code.detects", if_uniform(std::uint64_t{first.detects}));
  out.fields.set("code.name", first.code ? if_uniform(label.code_name) : Datum(),
                 findings::Release::second);
  for (std::size_t index = 0; index < memory.regions.size(); ++index) {
    const Region& region = memory.regions[index];
    const std::uint32_t data_bits = design.labels[index].data_bits;
    if (region.code || region.corrects != 1 || data_bits < 4 || region.word_bits != 3 * data_bits) {
      continue;
    }
    out.cautions.emplace_back(
        "The word is three times as wide as its data, yet any two wrong bits make it fail. For "
        "three copies that are voted bit by bit, write code = \"tmr\" in place of check_bits and "
        "corrects.");
    return;
  }
}

void describe_leading_order(const Memory& memory, const model::RunSettings& settings,
                            findings::Record& fields) {
  Datum mttf;
  Datum unreliability;
  Datum fit;
  if (const auto curve = leading_order_lifetime(memory)) {
    mttf = curve->mttf();
    fit = findings::or_null(fit_of(*curve, settings));
    if (settings.mission_hours) unreliability = curve->unreliability(*settings.mission_hours);
  }
  fields.set("approximate.mttf_hours", mttf, findings::Release::second);
  fields.set("approximate.unreliability", unreliability, findings::Release::second);
  fields.set("approximate.failure_rate_fit", fit, findings::Release::second);
}

void conclude_leading_order(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  const Column mttf{"approximate.mttf_hours", "MTTF, approx.", Style::duration};
  const Column unreliability{"approximate.unreliability", "Unreliability, approx."};
  if (!any_above_zero(summary, mttf.key)) return;
  const bool simulated = summary.confidence.has_value();
  summary.columns.insert(summary.columns.end(),
                         {unreliability, simulated ? mttf.in_details() : mttf});
  const bool in_sight = !simulated || any_above_zero(summary, unreliability.key);
  (in_sight ? summary.notes : summary.detail_notes)
      .emplace_back(
          "An approximate figure counts the smallest sets of upsets that make a word fail.");
  const std::string at_mission = model::shared_mission(cases);
  const auto sentence = [&](const Column& column, const std::string& name) {
    const std::string rest =
        summary.cases.size() > 1
            ? findings::extremes(summary, column.key, column.style)
            : " is " + findings::shown(summary.cases[0].fields.get(column.key), column.style) + ".";
    return "The approximate " + name + rest;
  };
  // A simulation leads, unless it has seen nothing of the mission's failures.
  const bool unseen = !any_above_zero(summary, "unreliability.estimate");
  summary.answer = findings::joined({summary.answer,
                                     unseen && !at_mission.empty()
                                         ? sentence(unreliability, "unreliability at " + at_mission)
                                         : "",
                                     simulated ? "" : sentence(mttf, "MTTF")});
}

bool varies(const findings::Summary& summary, std::string_view key) {
  return std::ranges::any_of(summary.cases, [&](const findings::CaseSummary& one) {
    return one.fields.get(key) != summary.cases.front().fields.get(key);
  });
}

}  // namespace

void describe_design(const Design& design, const model::CaseOutcome& outcome,
                     findings::Findings& out) {
  const Memory& memory = design.memory;
  const Region& first = memory.regions.front();
  const double period = first.scrubber.hours;
  const bool one_interval =
      period != never && std::ranges::all_of(memory.regions, [&](const Region& region) {
        return region.scrubber.hours == period;
      });
  if (outcome.curve != nullptr && one_interval && memory.profile.empty() &&
      std::ranges::none_of(memory.regions, &Region::patrolled)) {
    describe_bounds(period, *outcome.curve, out.fields);
  }
  std::uint64_t words = 0;
  for (const Region& region : memory.regions) words += region.words();
  out.fields.set("words", words);
  describe_code(design, out);
  out.fields.set("scrub_interval_hours", one_interval ? Datum(period) : Datum());
  double bandwidth = 0;
  for (std::size_t index = 0; index < memory.regions.size(); ++index) {
    bandwidth += design.data_bytes(index) / memory.regions[index].scrubber.hours * hours_per_second;
  }
  out.fields.set("scrub_bandwidth_bytes_per_second", bandwidth > 0 ? Datum(bandwidth) : Datum());
  describe_outcomes(memory, outcome, out);
  if (memory.has_codes()) describe_decoding(design, outcome, out);
  if (outcome.curve == nullptr && memory.has_bursts()) {
    describe_leading_order(memory, outcome.settings, out.fields);
  }
  if (!memory.profile.empty()) {
    describe_profile(design, outcome, out);
    describe_locking(memory, outcome, out);
  }
  if (memory.regions.size() > 1) describe_regions(design, outcome, out);
}

void conclude_study(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  if (summary.cases.empty()) return;
  const findings::Record& first = summary.cases.front().fields;
  const bool single = summary.cases.size() == 1;
  const auto add = [&](Column column) { summary.columns.push_back(std::move(column)); };
  conclude_leading_order(cases, summary);
  const bool decoded = conclude_decoding(summary);
  add({"unlocked.mttf_hours", "MTTF if not locked", Style::duration});
  if (any_above_zero(summary, "mean_rate.mttf_ratio")) {
    add(Column{"mean_rate.mttf_ratio", "Mean rate overstates by"}.with_interval(
        "mean_rate.mttf_ratio_low", "mean_rate.mttf_ratio_high"));
    summary.notes.emplace_back(
        "\"Mean rate overstates by\" is the MTTF at the profile's mean rate over the true MTTF.");
  }
  const bool all_known = std::ranges::all_of(summary.cases, [](const findings::CaseSummary& one) {
    return one.fields.number("possibly_silent_share.exact").has_value();
  });
  const Column silent =
      all_known ? Column{"possibly_silent_share.exact", "Possibly silent", Style::percent}
                : Column{"possibly_silent_share.estimate", "Possibly silent", Style::percent}
                      .with_interval();
  add(!decoded && any_above_zero(summary, silent.key) ? silent : silent.in_details());
  const Column corrected{"corrected_errors_per_day.expected", "Corrected/day"};
  add(single ? corrected : corrected.in_details());
  if (single) {
    add(Column{"corrected_errors_per_day.counted", "Corrected/day, counted"}.with_interval(
        "corrected_errors_per_day.counted_low", "corrected_errors_per_day.counted_high"));
    add({"scrub_interval_hours", "Scrub interval", Style::duration});
    add({"scrub_bandwidth_bytes_per_second", "Scrub bandwidth (B/s)"});
  }
  if (varies(summary, "code.check_bits") || varies(summary, "code.corrects") ||
      varies(summary, "code.detects")) {
    add({"code.check_bits", "Check bits"});
  } else if (const auto check_bits = first.number("code.check_bits")) {
    const auto* const name = std::get_if<std::string>(&first.get("code.name"));
    summary.detail_notes.push_back(fmt::format(
        "The code{} has {} check bits; it is sure to correct {} and to detect {}.",
        name != nullptr && !varies(summary, "code.name") ? ", " + *name + "," : "", *check_bits,
        first.number("code.corrects").value_or(0), first.number("code.detects").value_or(0)));
  }
}

}  // namespace upsetmc::memory
