#include "models/memory/results/regions.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "kernels/memory/engines.hpp"
#include "models/memory/exact/exact.hpp"
#include "models/memory/results/outcomes.hpp"
#include "results/findings/bars.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::memory {
namespace {

stats::Estimate failure_share(const model::CaseOutcome& outcome, std::size_t region) {
  const kernels::Tally& tally = *outcome.tally;
  if (tally.failures() == 0) return {};
  return stats::proportion(tally.count(kernels::memory::failures_in_first_region + region),
                           tally.failures(), outcome.settings.confidence);
}

std::vector<findings::Column> region_columns(const Memory& memory, bool simulated) {
  using findings::Column;
  using findings::Release;
  using findings::Style;
  // A column earns its place on the screen by telling the regions apart.
  const auto if_varied = [&](const Column& column, auto member) {
    const bool varied = std::ranges::any_of(memory.regions, [&](const Region& region) {
      return region.*member != memory.regions.front().*member;
    });
    return varied ? column : column.in_details();
  };
  std::vector<Column> columns{
      {"region", "Region"},
      simulated ? Column{"words", "Words"}.in_details() : Column{"words", "Words"},
      Column{"data_bits", "Data bits"}.in_details(),
      Column{"check_bits", "Check bits"}.in_details(),
      if_varied({"corrects", "Corrects"}, &Region::corrects),
      Column{"detects", "Detects"}.in_details(),
      if_varied({"upsets_per_bit_day", "Upsets/bit/day"}, &Region::relative_rate)
          .added_in(Release::second),
      if_varied({"scrub_interval_hours", "Scrub interval", Style::duration}, &Region::scrubber)
          .added_in(Release::second),
      Column{"corrected_errors_per_day", "Corrected/day"}.in_details(),
      {"mttf_alone_hours", "MTTF alone", Style::duration}};
  if (!simulated) return columns;
  columns.push_back(Column{"failure_share", "Share of failures", Style::percent}.with_interval(
      "failure_share_low", "failure_share_high"));
  for (const char* const key : {"failure_share_low", "failure_share_high"}) {
    columns.push_back(Column{key, key, Style::percent}.added_in(Release::second));
  }
  return columns;
}

findings::Table region_table(const Design& design, const model::CaseOutcome& outcome) {
  using findings::Datum;
  const Memory& memory = design.memory;
  findings::Table table{"regions", "Regions", region_columns(memory, outcome.tally != nullptr)};
  Memory alone = memory;
  for (std::size_t index = 0; index < memory.regions.size(); ++index) {
    const Region& region = memory.regions[index];
    const Design::Label& label = design.labels[index];
    alone.regions = {region};
    const auto curve = outcome.curve != nullptr ? exact_lifetime(alone).curve : nullptr;
    auto& row = table.rows.emplace_back(std::vector<Datum>{
        label.name, region.words(), std::uint64_t{label.data_bits},
        std::uint64_t{region.word_bits - label.data_bits}, std::uint64_t{region.corrects},
        std::uint64_t{region.detects}, memory.upset_rate_in(region) * hours_per_day,
        region.scrubber.active() ? Datum(region.scrubber.hours) : Datum(),
        expected_corrections(memory, region), curve ? Datum(curve->mttf()) : Datum()});
    if (outcome.tally == nullptr) continue;
    const stats::Estimate share = failure_share(outcome, index);
    for (const auto& value : {share.value, share.low, share.high}) {
      row.push_back(findings::or_null(value));
    }
  }
  return table;
}

findings::Plot region_plot(const Design& design, const model::CaseOutcome& outcome) {
  using findings::Series;
  findings::Plot plot{"Where the memory fails",
                      "Each region's share of the failures, beside its share of the data.",
                      {"Region"},
                      {"Share (%)"},
                      {{"failures", Series::Mark::bars, 0}, {"data", Series::Mark::bars, 1}}};
  for (std::size_t index = 0; index < design.labels.size(); ++index) {
    const stats::Estimate share = failure_share(outcome, index);
    findings::add_category(
        plot, design.labels[index].name,
        {100 * share.value.value_or(0), 100 * design.data_bytes(index) / design.data_bytes()});
    plot.series.front().low.push_back(100 * share.low.value_or(0));
    plot.series.front().high.push_back(100 * share.high.value_or(0));
  }
  return plot;
}

}  // namespace

void describe_regions(const Design& design, const model::CaseOutcome& outcome,
                      findings::Findings& out) {
  out.tables.push_back(region_table(design, outcome));
  if (outcome.plots && outcome.tally != nullptr && outcome.tally->failures() > 0) {
    out.plots.push_back(region_plot(design, outcome));
  }
}

}  // namespace upsetmc::memory
