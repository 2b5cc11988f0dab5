#include "models/memory/results/describe.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "kernels/memory/engines.hpp"
#include "models/interface/estimate_fields.hpp"
#include "models/memory/exact/exact.hpp"
#include "models/memory/results/mean_rate.hpp"
#include "results/findings/bars.hpp"

namespace upsetmc::memory {
namespace {

using findings::Datum;
using findings::Style;

/// Bits a day in the bursts that a clean row survives. Nearly all are corrected, in any memory that
/// absorbs many upsets before it fails.
double expected_corrections(const Memory& memory, const Region& region) {
  if (region.read_rate == 0 && !memory.scrubbed()) return 0;
  const std::size_t survived = std::size_t{region.corrects} * region.interleave;
  double bits = 0;
  for (std::size_t length = 1; length <= std::min(memory.burst_shares.size(), survived); ++length) {
    bits += static_cast<double>(length) * memory.burst_shares[length - 1];
  }
  return bits * memory.upset_rate * region.bits() * hours_per_day;
}

/// Known where every failure is of one kind.
std::optional<double> exact_silent_share(const Memory& memory) {
  bool detected = false;
  bool silent = false;
  for (const Region& region : memory.regions) {
    if (!region.can_fail()) continue;
    const std::size_t most_at_once = (memory.burst_shares.size() - 1) / region.interleave + 1;
    detected = detected || region.detects > region.corrects;
    silent = silent || region.corrects + most_at_once > region.detects;
  }
  if (!memory.can_fail() || detected == silent) return std::nullopt;
  return silent ? 1 : 0;
}

void describe_outcomes(const Memory& memory, const model::CaseOutcome& outcome,
                       findings::Record& fields) {
  double expected = 0;
  for (const Region& region : memory.regions) expected += expected_corrections(memory, region);
  fields.set("upsets_per_day", memory.strike_rate() * hours_per_day);
  fields.set("corrected_errors_per_day.expected", expected);
  if (const kernels::Tally* const tally = outcome.tally) {
    Datum counted;
    if (tally->count(kernels::memory::trials_with_corrections_counted) > 0) {
      const double survivors =
          tally->censored > 0 ? static_cast<double>(tally->censored) * tally->horizon_hours : 0;
      counted = static_cast<double>(tally->count(kernels::memory::corrected_bits)) * hours_per_day /
                (static_cast<double>(tally->sum.value()) + survivors);
    }
    fields.set("corrected_errors_per_day.counted", counted);
    const std::uint64_t silent = tally->count(kernels::memory::possibly_silent_failures);
    fields.set("failures.detected", tally->failures() - silent);
    fields.set("failures.possibly_silent", silent);
    model::set_estimate(fields, "possibly_silent_share",
                        tally->failures() > 0 ? stats::proportion(silent, tally->failures(),
                                                                  outcome.settings.confidence)
                                              : stats::Estimate{});
    // The two parts of the unreliability.
    const std::uint64_t silent_by_mission =
        tally->count(kernels::memory::possibly_silent_by_mission);
    for (const auto& [key, count] :
         {std::pair{"detected", tally->mission_failures - silent_by_mission},
          {"possibly_silent", silent_by_mission}}) {
      const bool known = outcome.settings.mission_hours && tally->trials > 0;
      model::set_estimate(fields, key,
                          known
                              ? stats::proportion(count, tally->trials, outcome.settings.confidence)
                              : stats::Estimate{});
    }
  }
  fields.set("possibly_silent_share.exact", findings::or_null(exact_silent_share(memory)));
}

/// The periodic-scrub formulas, which hold if every period is like the first.
void describe_bounds(const Memory& memory, const model::LifetimeCurve& curve,
                     findings::Record& fields) {
  const double period = memory.scrub_hours;
  const double upper = period / curve.unreliability(period);
  const double survival = curve.reliability(period);
  fields.set("mttf_bounds_hours.lower", upper * survival);
  fields.set("mttf_bounds_hours.upper", upper);
  fields.set("mttf_bounds_hours.trapezoid", upper * (1 + survival) / 2);
}

findings::Table region_table(const Design& design, const model::CaseOutcome& outcome) {
  const kernels::Tally* const tally = outcome.tally;
  const Memory& memory = design.memory;
  findings::Table table{"regions",
                        "Regions",
                        {{"region", "Region"},
                         {"words", "Words"},
                         {"data_bits", "Data bits"},
                         {"check_bits", "Check bits"},
                         {"corrects", "Corrects"},
                         {"detects", "Detects"},
                         {"corrected_errors_per_day", "Corrected/day"},
                         {"mttf_alone_hours", "MTTF alone", Style::duration}}};
  if (tally != nullptr) table.columns.push_back({"failure_share", "Failures", Style::percent});
  Memory alone = memory;
  for (std::size_t index = 0; index < memory.regions.size(); ++index) {
    const Region& region = memory.regions[index];
    const Design::Label& label = design.labels[index];
    alone.regions = {region};
    const auto curve = outcome.curve != nullptr ? exact_lifetime(alone).curve : nullptr;
    auto& row = table.rows.emplace_back(std::vector<Datum>{
        label.name, region.words(), std::uint64_t{label.data_bits},
        std::uint64_t{region.word_bits - label.data_bits}, std::uint64_t{region.corrects},
        std::uint64_t{region.detects}, expected_corrections(memory, region),
        curve ? Datum(curve->mttf()) : Datum()});
    if (tally == nullptr) continue;
    const auto failures =
        static_cast<double>(tally->count(kernels::memory::failures_in_first_region + index));
    row.emplace_back();
    if (tally->failures() > 0) row.back() = failures / static_cast<double>(tally->failures());
  }
  return table;
}

findings::Plot region_plot(const Design& design, const kernels::Tally& tally) {
  using findings::Series;
  findings::Plot plot{"Where the memory fails",
                      "Each region's share of the failures, beside its share of the data.",
                      {"Region"},
                      {"Share (%)"},
                      {{"failures", Series::Mark::bars, 0}, {"data", Series::Mark::bars, 1}}};
  for (std::size_t index = 0; index < design.labels.size(); ++index) {
    const auto failures =
        static_cast<double>(tally.count(kernels::memory::failures_in_first_region + index));
    findings::add_category(plot, design.labels[index].name,
                           {100 * failures / static_cast<double>(tally.failures()),
                            100 * design.data_bytes(index) / design.data_bytes()});
  }
  return plot;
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
  if (outcome.curve != nullptr && memory.scrubbed() && !memory.patrolled() &&
      memory.profile.empty()) {
    describe_bounds(memory, *outcome.curve, out.fields);
  }
  std::uint64_t words = 0;
  for (const Region& region : memory.regions) words += region.words();
  out.fields.set("words", words);
  const Region& first = memory.regions.front();
  const auto if_uniform = [&](std::uint64_t count) {
    return memory.regions.size() == 1 ? Datum(count) : Datum();
  };
  out.fields.set("code.check_bits", if_uniform(first.word_bits - design.labels.front().data_bits));
  out.fields.set("code.corrects", if_uniform(first.corrects));
  out.fields.set("code.detects", if_uniform(first.detects));
  const auto if_scrubbed = [&](double value) { return memory.scrubbed() ? Datum(value) : Datum(); };
  out.fields.set("scrub_interval_hours", if_scrubbed(memory.scrub_hours));
  out.fields.set("scrub_bandwidth_bytes_per_second",
                 if_scrubbed(design.data_bytes() / memory.scrub_hours * hours_per_second));
  describe_outcomes(memory, outcome, out.fields);
  if (!memory.profile.empty()) describe_profile(memory, outcome, out);
  if (memory.regions.size() == 1) return;
  out.tables.push_back(region_table(design, outcome));
  if (outcome.plots && outcome.tally != nullptr && outcome.tally->failures() > 0) {
    out.plots.push_back(region_plot(design, *outcome.tally));
  }
}

void conclude_study(std::span<const model::PlannedCase> /*cases*/, findings::Summary& summary) {
  if (summary.cases.empty()) return;
  const findings::Record& first = summary.cases.front().fields;
  const auto any_above_zero = [&](std::string_view key) {
    return std::ranges::any_of(summary.cases, [&](const findings::CaseSummary& one) {
      return one.fields.number(key).value_or(0) > 0;
    });
  };
  const bool single = summary.cases.size() == 1;
  const auto add = [&](findings::Column column) { summary.columns.push_back(std::move(column)); };
  if (any_above_zero("mean_rate.mttf_ratio")) {
    add({"mean_rate.mttf_ratio", "Mean rate overstates by"});
    summary.notes.emplace_back(
        "\"Mean rate overstates by\" is the MTTF at the profile's mean rate over the true MTTF.");
  }
  for (const char* const key : {"possibly_silent_share.estimate", "possibly_silent_share.exact"}) {
    if (!any_above_zero(key) && !(single && first.number(key))) continue;
    add({key, "Possibly silent", Style::percent});
    break;
  }
  add({"corrected_errors_per_day.expected", "Corrected/day"});
  if (single) {
    add({"corrected_errors_per_day.counted", "Corrected/day, counted"});
    add({"scrub_interval_hours", "Scrub interval", Style::duration});
    add({"scrub_bandwidth_bytes_per_second", "Scrub bandwidth (B/s)"});
  }
  if (varies(summary, "code.check_bits") || varies(summary, "code.corrects") ||
      varies(summary, "code.detects")) {
    add({"code.check_bits", "Check bits"});
  } else if (const auto check_bits = first.number("code.check_bits")) {
    summary.notes.push_back(fmt::format(
        "The code has {} check bits; it corrects {} and detects {}.", *check_bits,
        first.number("code.corrects").value_or(0), first.number("code.detects").value_or(0)));
  }
}

}  // namespace upsetmc::memory
