#include <algorithm>
#include <cmath>

#include "models/circuit/results/describe.hpp"
#include "models/interface/estimate_fields.hpp"
#include "results/findings/bars.hpp"

namespace upsetmc::circuit {
namespace {

/// Wilson's lower bound, so that one failure in one trial does not head the ranking.
double cautious_share(std::uint64_t failures, std::uint64_t trials, double z) {
  const auto k = static_cast<double>(failures);
  const auto n = static_cast<double>(trials);
  return (k + z * z / 2 - z * std::sqrt(k * (n - k) / n + z * z / 4)) / (n + z * z);
}

/// The sites that were hit alone at least once.
std::vector<SiteRecord> site_records(const Sample& sample) {
  const std::vector<kernels::circuit::Target> targets = sample.setup.targets();
  const double z = stats::normal_quantile(sample.confidence);
  std::vector<SiteRecord> records;
  for (std::size_t site = 0; site < targets.size(); ++site) {
    const std::uint64_t trials = sample.tally.count(sample.counters().site_trials(site));
    const std::uint64_t failures = sample.tally.count(sample.counters().site_failures(site));
    if (trials == 0) continue;
    const double weight = targets[site].weight;
    const double score = failures == 0 ? 0 : weight * cautious_share(failures, trials, z);
    const std::uint64_t undetected = sample.tally.count(sample.counters().site_undetected(site));
    records.push_back({site, weight, trials, failures, undetected, score});
  }
  return records;
}

std::string site_name(const Setup& setup, std::size_t site) {
  const std::size_t cell = setup.sites().cell_of(site);
  const std::string& name = setup.netlist().name_of(setup.netlist().cells[cell]);
  if (!setup.sites().is_tripled(cell)) return name;
  const std::size_t part = site - setup.sites().first_of(cell);
  return name + (part == Sites::voter ? " voter" : " copy " + std::to_string(part + 1));
}

/// Whether they leave room for only one estimate in a line of 80 columns.
bool has_long_names(const Setup& setup, std::span<const SiteRecord> ranked) {
  std::size_t name = 0, type = 0;
  for (const SiteRecord& record : ranked) {
    const Cell& cell = setup.netlist().cells[setup.sites().cell_of(record.site)];
    name = std::max(name, site_name(setup, record.site).size());
    type = std::max(type, setup.netlist().type_of(cell).name.size());
  }
  return name + type > 24;
}

findings::Table ranking_table(const Sample& sample, std::span<const SiteRecord> ranked,
                              std::uint64_t all_failures) {
  using findings::Column;
  constexpr auto percent = findings::Style::percent;
  constexpr auto second = findings::Release::second;
  const Setup& setup = sample.setup;
  const bool alarms = !setup.observation->alarms.empty();
  const Column share{"share", "Share of failures", percent};
  findings::Table table{
      "vulnerable_cells",
      "Most vulnerable cells, from the slices with a single fault",
      {{"cell", "Cell"},
       {"type", "Type"},
       Column{"weight", "Weight"}.in_details(),
       Column{"hits", "Hits"}.in_details(),
       Column{"failures", "Failures"}.in_details(),
       Column{"vulnerability", "Vulnerability", percent}.with_interval("low", "high"),
       {"low", "Low", percent},
       {"high", "High", percent},
       (alarms || has_long_names(setup, ranked) ? share.in_details() : share)
           .with_interval("share_low", "share_high"),
       Column{"share_low", "Low", percent}.added_in(second),
       Column{"share_high", "High", percent}.added_in(second)}};
  if (alarms) add_estimate_columns(table, Column{"coverage", "Coverage", percent}.added_in(second));
  for (const SiteRecord& record : ranked) {
    const Cell& cell = setup.netlist().cells[setup.sites().cell_of(record.site)];
    const std::string& type = setup.netlist().type_of(cell).name;
    std::vector<findings::Datum>& row = table.rows.emplace_back();
    row = {site_name(setup, record.site),
           setup.sites().is_voter(record.site) ? std::string("VOTER") : type, record.weight,
           record.trials, record.failures};
    add_estimate_cells(row, stats::proportion(record.failures, record.trials, sample.confidence));
    add_estimate_cells(row, stats::proportion(record.failures, all_failures, sample.confidence));
    if (!alarms) continue;
    add_estimate_cells(row, stats::proportion(record.failures - record.undetected, record.failures,
                                              sample.confidence));
  }
  return table;
}

findings::Plot ranking_plot(const Sample& sample, std::vector<SiteRecord> leaders,
                            std::uint64_t all_failures) {
  std::stable_sort(leaders.begin(), leaders.end(), [](const SiteRecord& a, const SiteRecord& b) {
    return a.failures > b.failures;
  });
  findings::Plot plot{"Most vulnerable cells",
                      "The leaders of the ranking, by their share of the slices that failed from a "
                      "single fault.",
                      {"Cell"},
                      {"Share of failures"},
                      {{.mark = findings::Series::Mark::bars}}};
  findings::Series& bars = plot.series[0];
  for (const SiteRecord& record : leaders) {
    const stats::Estimate share =
        stats::proportion(record.failures, all_failures, sample.confidence);
    findings::add_category(plot, site_name(sample.setup, record.site), {share.value.value_or(0)});
    bars.low.push_back(share.low.value_or(0));
    bars.high.push_back(share.high.value_or(1));
  }
  return plot;
}

/// Whether a hit on each cell's voter does just what a hit on the plain cell would.
bool voters_stand_for_cells(const Setup& setup) {
  const auto plain = [](const CellType& type) {
    if (!type.storage) return true;
    return !type.storage->next.reads_stored() &&
           std::all_of(type.outputs.begin(), type.outputs.end(),
                       [](const Formula& output) { return output.terms.empty(); });
  };
  const Exposure& exposure = *setup.exposure;
  for (std::size_t cell = 0; cell < exposure.weights.size(); ++cell) {
    if (exposure.weights[cell] > 0 && !exposure.voters[cell]) return false;
  }
  const std::vector<CellType>& types = setup.netlist().types;
  return setup.tripled && setup.netlist().clocking.plain &&
         std::all_of(types.begin(), types.end(), plain);
}

/// As the rate falls only single faults matter. The plain circuit then fails in proportion to
/// Σ w·v over its cells' weights and vulnerabilities, and the tripled one to voter area × Σ v.
/// They are equal at the mean of w over the voter hits that failed.
stats::Estimate low_rate_break_even(const Sample& sample, const std::vector<SiteRecord>& records) {
  const Setup& setup = sample.setup;
  if (!voters_stand_for_cells(setup)) return {};
  double count = 0, mean = 0, squares = 0;
  for (const SiteRecord& record : records) {
    if (!setup.sites().is_voter(record.site) || record.failures == 0) continue;
    const std::size_t cell = setup.sites().cell_of(record.site);
    // A voter's pulse must be latched, while a flip-flop's upset need not be.
    const bool stores = setup.netlist().type_of(setup.netlist().cells[cell]).storage.has_value();
    const double weight = setup.exposure->weights[cell] / (stores ? setup.law.latching : 1);
    const auto failures = static_cast<double>(record.failures);
    const double step = weight - mean;
    count += failures;
    mean += step * failures / count;
    squares += failures * step * (weight - mean);
  }
  if (count < 100) return {};  // Too few for a normal interval.
  const double error = std::sqrt(std::max(0.0, squares) / (count - 1) / count);
  const double reach = stats::normal_quantile(sample.confidence) * error;
  return {mean, error, std::max(0.0, mean - reach), mean + reach};
}

}  // namespace

void describe_cells(const Sample& sample, findings::Findings& out) {
  std::vector<SiteRecord> records = site_records(sample);
  std::uint64_t trials = 0;
  std::uint64_t failures = 0;
  for (const SiteRecord& record : records) {
    trials += record.trials;
    failures += record.failures;
  }
  out.fields.set("single_faults.slices", trials);
  out.fields.set("single_faults.failures", failures);
  model::set_estimate(out.fields, "low_rate_break_even_voter_area",
                      low_rate_break_even(sample, records));

  std::stable_sort(records.begin(), records.end(),
                   [](const SiteRecord& a, const SiteRecord& b) { return a.score > b.score; });
  std::span<const SiteRecord> leaders(records);
  leaders = leaders.first(std::min<std::uint64_t>(leaders.size(), sample.setup.ranked_cells));
  if (!leaders.empty()) {
    out.tables.push_back(ranking_table(sample, leaders, failures));
    leaders = leaders.first(std::min(leaders.size(), out.tables.back().rows_shown));
    if (sample.plots && failures > 0) {
      out.plots.push_back(ranking_plot(sample, {leaders.begin(), leaders.end()}, failures));
    }
    describe_modules(sample, records, out);
  }
  forecast_hardening(sample, records, out);
}

}  // namespace upsetmc::circuit
