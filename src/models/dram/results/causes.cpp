#include "models/dram/results/causes.hpp"

#include <algorithm>
#include <map>

#include "kernels/dram/counters.hpp"
#include "models/dram/fault_names.hpp"
#include "models/dram/results/share_columns.hpp"
#include "results/findings/bars.hpp"

namespace upsetmc::dram {
namespace {

using findings::Style;
using Kinds = std::vector<std::size_t>;

/// Failures that a mode took part in: at all, as a transient or a permanent fault, and last.
struct ModeCounts {
  std::uint64_t involved = 0, transient = 0, permanent = 0, last = 0;
};

struct Causes {
  double confidence = 0;
  std::uint64_t failures = 0;
  std::array<ModeCounts, kernels::dram::mode_count> modes;
  std::map<Kinds, std::uint64_t> combinations;

  double share(std::uint64_t count) const {
    return static_cast<double>(count) / static_cast<double>(failures);
  }
  stats::Estimate interval(std::uint64_t count) const {
    return stats::proportion(count, failures, confidence);
  }
};

Causes count_causes(const kernels::Tally& tally, double confidence) {
  namespace counter = kernels::dram::counter;
  Causes causes{confidence};
  for (std::size_t i = counter::first_cause + 1; i < tally.counters.size(); ++i) {
    const std::uint64_t count = tally.counters[i];
    if (count == 0) continue;
    Kinds kinds = counter::kinds_of_cause(i);
    causes.failures += count;
    causes.modes[kinds.front() % causes.modes.size()].last += count;
    for (std::size_t mode = 0; mode < causes.modes.size(); ++mode) {
      const bool transient = std::ranges::count(kinds, mode) > 0;
      const bool permanent = std::ranges::count(kinds, mode + causes.modes.size()) > 0;
      causes.modes[mode].involved += transient || permanent ? count : 0;
      causes.modes[mode].transient += transient ? count : 0;
      causes.modes[mode].permanent += permanent ? count : 0;
    }
    std::ranges::sort(kinds, std::greater());
    causes.combinations[kinds] += count;
  }
  return causes;
}

findings::Table mode_table(const Causes& causes) {
  findings::Table table{"fault_modes",
                        "Share of the failures that each fault mode took part in",
                        {{"mode", "Mode"},
                         {"failures", "Failures"},
                         {"share", "Share", Style::percent},
                         {"transient_share", "Transient", Style::percent},
                         {"permanent_share", "Permanent", Style::percent},
                         {"last_share", "Came last", Style::percent}}};
  add_interval_columns(table, {"share", "transient_share", "permanent_share", "last_share"});
  table.shown = findings::Shown::in_details;
  for (std::size_t mode = 0; mode < causes.modes.size(); ++mode) {
    const ModeCounts& counts = causes.modes[mode];
    table.rows.push_back({std::string(mode_names[mode]), counts.involved,
                          causes.share(counts.involved), causes.share(counts.transient),
                          causes.share(counts.permanent), causes.share(counts.last)});
    add_intervals(table.rows.back(),
                  {causes.interval(counts.involved), causes.interval(counts.transient),
                   causes.interval(counts.permanent), causes.interval(counts.last)});
  }
  return table;
}

findings::Table combination_table(const Causes& causes) {
  std::vector<std::pair<Kinds, std::uint64_t>> ranked(causes.combinations.begin(),
                                                      causes.combinations.end());
  std::ranges::stable_sort(ranked, std::greater(), [](const auto& entry) { return entry.second; });
  findings::Table table{
      "causes",
      "Faults that met in the failed codeword",
      {{"faults", "Faults"}, {"failures", "Failures"}, {"share", "Share", Style::percent}}};
  add_interval_columns(table, {"share"});
  table.rows_shown = 5;
  for (const auto& [kinds, count] : ranked) {
    std::string names;
    for (const std::size_t kind : kinds) names += (names.empty() ? "" : " + ") + kind_name(kind);
    table.rows.push_back({names, count, causes.share(count)});
    add_intervals(table.rows.back(), {causes.interval(count)});
  }
  return table;
}

findings::Plot mode_plot(const Causes& causes) {
  constexpr auto bars = findings::Series::Mark::bars;
  findings::Plot plot{"Fault modes behind the failures",
                      "A failure counts for each mode that took part in it.",
                      {"Fault mode"},
                      {"Share of failures (%)"},
                      {{"transient", bars, 0}, {"permanent", bars, 1}}};
  for (std::size_t mode = 0; mode < causes.modes.size(); ++mode) {
    findings::add_category(plot, std::string(mode_names[mode]),
                           {100 * causes.share(causes.modes[mode].transient),
                            100 * causes.share(causes.modes[mode].permanent)});
    add_percent_bar_interval(plot.series[0], causes.interval(causes.modes[mode].transient));
    add_percent_bar_interval(plot.series[1], causes.interval(causes.modes[mode].permanent));
  }
  return plot;
}

}  // namespace

void describe_causes(const model::CaseOutcome& outcome, findings::Findings& out) {
  const Causes causes = count_causes(*outcome.tally, outcome.settings.confidence);
  if (causes.failures == 0) return;
  out.tables.push_back(mode_table(causes));
  out.tables.push_back(combination_table(causes));
  if (outcome.plots) out.plots.push_back(mode_plot(causes));
}

}  // namespace upsetmc::dram
