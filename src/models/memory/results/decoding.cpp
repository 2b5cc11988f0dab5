#include "models/memory/results/decoding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "kernels/memory/engines.hpp"
#include "models/interface/estimate_fields.hpp"
#include "models/interface/target.hpp"
#include "models/memory/exact/exact.hpp"
#include "models/memory/results/outcomes.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::memory {
namespace {

constexpr auto added = findings::Release::second;

/// A region's weight among the failures, if they are rare or all come at steady rates.
double weight_of(Memory alone, std::size_t region, const model::RunSettings& settings) {
  alone.regions = {Region(alone.regions[region])};
  const auto curve = exact_lifetime(alone).curve;
  return curve ? fit_of(*curve, settings).value_or(std::nan("")) : std::nan("");
}

/// Under single-bit upsets, every set of bits is as likely as any other to be the one that fails.
std::optional<SilentShare> silent_share(const Design& design, const model::CaseOutcome& outcome) {
  const Memory& memory = design.memory;
  std::vector<std::pair<std::size_t, SilentShare>> shares;
  for (std::size_t index = 0; index < memory.regions.size(); ++index) {
    const Region& region = memory.regions[index];
    if (!region.can_fail()) continue;
    const bool never_flags = region.voted || region.word_bits == design.labels[index].data_bits;
    if (memory.has_bursts() && !never_flags && may_exceed_detection(memory, region)) {
      return std::nullopt;
    }
    shares.emplace_back(index, design.labels[index].silent_share.get());
  }
  if (shares.empty()) return SilentShare{0, true};
  const SilentShare first = shares.front().second;
  if (std::ranges::all_of(shares, [&](const auto& one) { return one.second == first; })) {
    return first;
  }
  double silent = 0;
  double all = 0;
  for (const auto& [region, share] : shares) {
    const double weight = weight_of(memory, region, outcome.settings);
    silent += weight * share.value;
    all += weight;
  }
  if (!std::isfinite(silent / all)) return std::nullopt;
  return SilentShare{silent / all, false};
}

/// The part of a simulated rate that goes to a share of the failures. The relative reaches of the
/// two intervals add in quadrature.
stats::Estimate part_of(const findings::Known& rate, std::optional<double> rate_error,
                        const stats::Estimate& share) {
  const auto product = [](std::optional<double> a, double b) {
    return a ? std::optional(*a * b) : std::nullopt;
  };
  const double whole = rate.estimate.value_or(0);
  const double part = share.value.value_or(0);
  stats::Estimate result{product(rate.estimate, part), std::nullopt,
                         product(rate.low, share.low.value_or(0)),
                         product(rate.high, share.high.value_or(1))};
  if (!result.value && !result.high && result.low == 0.0) return {};
  if (whole * part == 0 || !rate.low || !rate.high) return result;
  const auto reach = [&](double of_rate, std::optional<double> of_share) {
    return std::exp(std::hypot(std::log(of_rate / whole), std::log(of_share.value_or(1) / part)));
  };
  result.low = whole * part / reach(*rate.low, share.low);
  result.high = whole * part * reach(*rate.high, share.high);
  if (rate_error) {
    result.std_error = std::hypot(*rate_error * part, share.std_error.value_or(0) * whole);
  }
  return result;
}

void describe_decoded_trials(const Memory& memory, const model::CaseOutcome& outcome,
                             bool share_is_exact, findings::Findings& out) {
  const kernels::Tally& tally = *outcome.tally;
  const double confidence = outcome.settings.confidence;
  const bool mission = outcome.settings.mission_hours.has_value();
  const std::uint64_t failures = mission ? tally.mission_failures : tally.failures();
  const std::uint64_t silent = tally.count(mission ? kernels::memory::silent_by_mission(memory)
                                                   : kernels::memory::silent_failures(memory));
  const auto share_of = [&](std::uint64_t count, std::uint64_t among) {
    return among > 0 ? stats::proportion(count, among, confidence) : stats::Estimate{};
  };
  const findings::Known rate = findings::known(out.fields, "failure_rate_fit");
  for (const auto& [key, count] :
       {std::pair<std::string, std::uint64_t>{"due", failures - silent}, {"sdc", silent}}) {
    model::set_estimate(out.fields, key, share_of(count, mission ? tally.trials : 0), added);
    model::set_estimate(
        out.fields, key + "_fit",
        part_of(rate, out.fields.number("failure_rate_fit.std_error"), share_of(count, failures)),
        added);
  }
  model::set_estimate(out.fields, "sdc_share", share_of(silent, failures), added);
  if (share_is_exact || failures < findings::few_events) return;
  if (auto caution =
          findings::few_events_caution("The SDC rate", silent, tally.trials, "silent failure")) {
    out.cautions.push_back(std::move(*caution));
  }
}

/// Sets the fields that follow from the curve and a silent share, between `before` and `after`.
void set_split(const model::CaseOutcome& outcome, std::optional<double> share,
               std::string_view before, std::string_view after, findings::Record& fields) {
  const std::optional<double> mission = outcome.settings.mission_hours;
  std::optional<double> unreliability;
  if (outcome.curve != nullptr && mission) unreliability = outcome.curve->unreliability(*mission);
  std::optional<double> fit;
  if (outcome.curve != nullptr) fit = fit_of(*outcome.curve, outcome.settings);
  const auto set = [&](std::string_view key, std::optional<double> whole, bool silent) {
    findings::Datum part;
    if (whole && share) part = *whole * (silent ? *share : 1 - *share);
    fields.set(fmt::format("{}{}{}", before, key, after), part, added);
  };
  set("due", unreliability, false);
  set("due_fit", fit, false);
  set("sdc", unreliability, true);
  set("sdc_fit", fit, true);
  set("sdc_share", 1, true);
}

std::string decoding_answer(const findings::Record& fields, double confidence) {
  using findings::Style;
  const findings::Known share = findings::known(fields, "sdc_share");
  if (share.exact == 1) return "Every failure is silent data corruption (SDC).";
  const findings::Known rate = findings::known(fields, "sdc_fit");
  if (const auto rough = fields.number("approximate.sdc_fit"); rough && rate.estimate <= 0.0) {
    return fmt::format("Silent data corruption (SDC) comes at approximately {} FIT.",
                       readable_number(*rough, 2));
  }
  const std::string words = findings::in_words(rate, Style::plain, confidence, "FIT");
  return words.empty() ? "" : fmt::format("The rate of silent data corruption (SDC) is {}.", words);
}

}  // namespace

void describe_decoding(const Design& design, const model::CaseOutcome& outcome,
                       findings::Findings& out) {
  const std::optional<SilentShare> share = silent_share(design, outcome);
  const bool exact = share && share->exact;
  if (outcome.tally != nullptr) {
    if (outcome.tally->count(kernels::memory::decoded_trials(design.memory)) ==
        outcome.tally->trials) {
      describe_decoded_trials(design.memory, outcome, exact, out);
    } else {
      out.notes.emplace_back(
          "Some trials were run by a release that did not decode failures, so the simulation is "
          "not split into DUE and SDC.");
    }
  }
  set_split(outcome, exact ? std::optional(share->value) : std::nullopt, "", ".exact", out.fields);
  if (share && !exact) set_split(outcome, share->value, "approximate.", "", out.fields);
  const auto& target = outcome.settings.target;
  if (share && share->value == 0 && target && target->measure.field.starts_with("sdc")) {
    out.cautions.emplace_back(
        "An SDC of 0 does not show that a real memory meets the target. A word is decoded at the "
        "moment it fails. Upsets that strike it before it is next read are left out, and would "
        "make "
        "some failures silent.");
  }
}

bool conclude_decoding(findings::Summary& summary) {
  using findings::Column;
  const auto has = [&](std::string_view key) {
    return std::ranges::any_of(summary.cases, [&](const findings::CaseSummary& one) {
      return one.fields.number(key).has_value();
    });
  };
  const bool simulated = has("sdc_share.estimate");
  if (!simulated && !has("sdc_share.exact") && !has("approximate.sdc_share")) return false;
  const auto never_silent = std::ranges::count_if(
      summary.cases,
      [](const findings::CaseSummary& one) { return one.fields.number("sdc_share.exact") == 0.0; });
  if (never_silent == std::ssize(summary.cases)) {
    summary.notes.emplace_back(
        "The decoder flags every word as it fails. Further upsets before the word is read, which "
        "could make it silently wrong, are left out.");
    return true;
  }
  if (!simulated && !has("sdc_fit.exact") && !has("approximate.sdc_fit")) return false;
  for (const auto& [key, name] :
       {std::pair<std::string, std::string>{"sdc_fit", "SDC (FIT)"}, {"due_fit", "DUE (FIT)"}}) {
    const Column exact{key + ".exact", simulated ? name + ", exact" : name};
    summary.columns.push_back(Column{key + ".estimate", name}.with_interval());
    summary.columns.push_back(simulated && key == "due_fit" ? exact.in_details() : exact);
    const Column rough{"approximate." + key, name + ", approx."};
    summary.columns.push_back(simulated && key == "due_fit" ? rough.in_details() : rough);
  }
  std::string more;
  if (summary.cases.size() == 1) {
    more = decoding_answer(summary.cases.front().fields, summary.confidence.value_or(0));
  } else if (never_silent == 0) {
    more = findings::extremes(summary, "sdc_fit", findings::Style::plain, "FIT");
    if (!more.empty()) more.insert(0, "The rate of silent data corruption (SDC)");
  }
  summary.answer = findings::joined({summary.answer, more});
  summary.notes.emplace_back(
      "The decoder flags a detected uncorrectable error (DUE), and passes silent data corruption "
      "(SDC) as correct.");
  return true;
}

std::vector<model::Measure> decoding_measures() {
  std::vector<model::Measure> measures;
  for (const auto& [key, event] :
       {std::pair<std::string, std::string>{"due", "a detected uncorrectable error"},
        {"sdc", "silent data corruption"}}) {
    measures.push_back({.names = {key},
                        .field = key,
                        .label = "probability of " + event,
                        .is_probability = true,
                        .needs_mission = true});
    measures.push_back(
        {.names = {key + "_fit"},
         .field = key + "_fit",
         .label = key == "due" ? "rate of detected uncorrectable errors" : "rate of " + event,
         .unit = "FIT",
         .dimension = study::Dimension::rate,
         .per_program_unit = hours_per_fit});
  }
  return measures;
}

}  // namespace upsetmc::memory
