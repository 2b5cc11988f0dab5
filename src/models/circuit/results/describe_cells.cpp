#include <algorithm>
#include <cmath>

#include "models/circuit/compile/logic.hpp"
#include "models/circuit/results/describe.hpp"
#include "models/interface/estimate_fields.hpp"
#include "results/findings/bars.hpp"

namespace upsetmc::circuit {
namespace {

struct SiteRecord {
  std::size_t site = 0;
  double weight = 0;
  std::uint64_t trials = 0;
  std::uint64_t failures = 0;
  double score = 0;
};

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
    records.push_back({site, weight, trials, failures, score});
  }
  return records;
}

std::string site_name(const Setup& setup, std::size_t site) {
  const Netlist& netlist = setup.netlist();
  const std::string& cell = netlist.name_of(netlist.cells[site / setup.sites_per_cell()]);
  if (!setup.tripled) return cell;
  const std::size_t part = site % tripled_sites;
  return cell + (part == voter_site ? " voter" : " copy " + std::to_string(part + 1));
}

findings::Table ranking_table(const Sample& sample, std::span<const SiteRecord> ranked,
                              std::uint64_t all_failures) {
  using findings::Column;
  constexpr auto percent = findings::Style::percent;
  constexpr auto second = findings::Release::second;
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
       Column{"share", "Share of failures", percent}.with_interval("share_low", "share_high"),
       Column{"share_low", "Low", percent}.added_in(second),
       Column{"share_high", "High", percent}.added_in(second)}};
  const Setup& setup = sample.setup;
  for (const SiteRecord& record : ranked) {
    const Cell& cell = setup.netlist().cells[record.site / setup.sites_per_cell()];
    const std::size_t part = record.site % setup.sites_per_cell();
    const stats::Estimate estimate =
        stats::proportion(record.failures, record.trials, sample.confidence);
    const stats::Estimate share =
        stats::proportion(record.failures, all_failures, sample.confidence);
    table.rows.push_back(
        {site_name(setup, record.site),
         part == voter_site ? std::string("VOTER") : setup.netlist().type_of(cell).name,
         record.weight, record.trials, record.failures, findings::or_null(estimate.value),
         findings::or_null(estimate.low), findings::or_null(estimate.high),
         findings::or_null(share.value), findings::or_null(share.low),
         findings::or_null(share.high)});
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
  return setup.tripled && std::all_of(types.begin(), types.end(), plain);
}

/// As the rate falls only single faults matter. The plain circuit then fails in proportion to
/// Σ w·v over its cells' weights and vulnerabilities, and the tripled one to voter area × Σ v.
/// They are equal at the mean of w over the voter hits that failed.
stats::Estimate low_rate_break_even(const Sample& sample, const std::vector<SiteRecord>& records) {
  const Setup& setup = sample.setup;
  if (!voters_stand_for_cells(setup)) return {};
  double count = 0, mean = 0, squares = 0;
  for (const SiteRecord& record : records) {
    if (record.site % tripled_sites != voter_site || record.failures == 0) continue;
    const std::size_t cell = record.site / tripled_sites;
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
  records.resize(std::min<std::uint64_t>(records.size(), sample.setup.ranked_cells));
  if (records.empty()) return;
  out.tables.push_back(ranking_table(sample, records, failures));
  if (!sample.plots || failures == 0) return;
  records.resize(std::min(records.size(), out.tables.back().rows_shown));
  out.plots.push_back(ranking_plot(sample, std::move(records), failures));
}

}  // namespace upsetmc::circuit
