#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/text.hpp"
#include "models/circuit/results/conclude.hpp"
#include "models/circuit/results/describe.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::circuit {
namespace {

constexpr const char* forecast_key = "hardening_forecast";
/// Where the columns of the forecast stand.
constexpr std::size_t area_column = 2, rate_column = 3;

findings::Plot hardening_plot(const std::string& caption) {
  return {"Failure rate against the added area",
          "The most vulnerable flip-flops are tripled one by one. " + caption,
          {"Added area (%)"},
          {"Failure rate, relative to none tripled"}};
}

/// From the columns `area` and `rate`, which its interval follows.
findings::Series hardening_series(findings::Series series,
                                  std::span<const std::vector<findings::Datum>> rows,
                                  std::size_t area, std::size_t rate) {
  for (const std::vector<findings::Datum>& row : rows) {
    const auto number = [&](std::size_t column) { return findings::as_number(row[column]); };
    if (!number(area) || !number(rate) || !std::isfinite(number(rate + 2).value_or(0))) continue;
    series.x.push_back(100 * number(area).value_or(0));
    series.y.push_back(number(rate).value_or(0));
    series.low.push_back(number(rate + 1).value_or(0));
    series.high.push_back(number(rate + 2).value_or(0));
  }
  return series;
}

/// The trial run's order or else, as far as the ranking goes, the case's own.
std::vector<std::uint32_t> hardening_order(const Setup& setup,
                                           std::span<const SiteRecord> records) {
  if (setup.ranked_flip_flops) {
    return setup.hardened_top == 0 ? *setup.ranked_flip_flops : std::vector<std::uint32_t>();
  }
  std::vector<std::uint32_t> cells;
  for (const SiteRecord& record : records) {
    if (cells.size() == setup.ranked_cells || record.failures == 0) break;
    const std::size_t cell = setup.sites().cell_of(record.site);
    if (setup.netlist().type_of(setup.netlist().cells[cell]).storage &&
        !setup.sites().is_tripled(cell)) {
      cells.push_back(static_cast<std::uint32_t>(cell));
    }
  }
  return cells;
}

/// In proportion to the failure rate. With a fixed number of faults, a larger circuit stands for
/// more of them.
stats::Estimate failure_measure(const Setup& setup, const findings::Record& fields) {
  const findings::Known chance = findings::known(fields, "failure_probability");
  const auto convert = [&](const std::optional<double>& value) {
    const double p = value.value_or(0);
    return setup.law.faults > 0 ? p * std::pow(setup.dose.total_weight, setup.law.faults)
                                : std::abs(std::log1p(-p));
  };
  return {convert(chance.estimate), std::nullopt, convert(chance.low), convert(chance.high)};
}

const findings::Table* forecast_of(const findings::CaseSummary& item) {
  const auto found = std::find_if(item.tables.begin(), item.tables.end(),
                                  [](const auto& table) { return table.key == forecast_key; });
  return found == item.tables.end() ? nullptr : &*found;
}

/// Adds a row for each case of the family, and its series. `family.cases[0]` has none tripled.
void compare_hardening(std::span<const model::PlannedCase> planned,
                       const findings::Summary& summary, const Family& family,
                       findings::Table& table, findings::Plot& plot) {
  const findings::CaseSummary& plain = summary.cases[family.cases[0]];
  const stats::Estimate base = failure_measure(setup_of(planned[family.cases[0]]), plain.fields);
  const findings::Table* forecast = forecast_of(plain);
  if (!(base.value > 0) || !std::isfinite(base.value.value_or(0))) return;
  const std::size_t first_row = table.rows.size();
  std::uint64_t most = 0;
  for (const std::size_t index : family.cases) {
    const Setup& setup = setup_of(planned[index]);
    const findings::Record& fields = summary.cases[index].fields;
    const stats::Estimate own = failure_measure(setup, fields);
    const auto over = [](const auto& a, const auto& b) { return a.value_or(0) / b.value_or(1); };
    std::vector<findings::Datum>& row = table.rows.emplace_back();
    row = {family.name.empty() ? findings::Datum() : family.name, most = setup.hardened_top,
           fields.number("added_area").value_or(0) - plain.fields.number("added_area").value_or(0)};
    add_estimate_cells(row,
                       index == family.cases[0]
                           ? stats::Estimate{1, std::nullopt, 1, 1}
                           : stats::Estimate{over(own.value, base.value), std::nullopt,
                                             over(own.low, base.high), over(own.high, base.low)});
    for (std::size_t part = 0; part < 3; ++part) {
      row.push_back(forecast != nullptr ? forecast->rows[most][rate_column + part]
                                        : findings::Datum());
    }
  }
  const std::size_t colour = plot.series.empty() ? 0 : plot.series.back().colour + 1;
  const std::string name = family.name.empty() ? "simulated" : family.name;
  plot.series.push_back(hardening_series({name, findings::Series::Mark::points, colour},
                                         std::span(table.rows).subspan(first_row), 2, 3));
  if (forecast == nullptr) return;
  plot.series.push_back(hardening_series(
      {family.name.empty() ? "forecast" : "", findings::Series::Mark::line, colour},
      std::span(forecast->rows).first(most + 1), area_column, rate_column));
}

}  // namespace

void forecast_hardening(const Sample& sample, std::span<const SiteRecord> records,
                        findings::Findings& out) {
  const Setup& setup = sample.setup;
  const std::vector<std::uint32_t> order = hardening_order(setup, records);
  std::unordered_map<std::size_t, std::uint64_t> failures_at;
  std::uint64_t all_failures = 0;
  for (const SiteRecord& record : records) {
    if (record.failures > 0) all_failures += failures_at[record.site] = record.failures;
  }
  if (order.empty() || all_failures == 0 || setup.design->total_area == 0) return;

  constexpr auto percent = findings::Style::percent;
  findings::Table table{
      forecast_key,
      "Forecast for tripling the most vulnerable flip-flops",
      {{"hardened", "Flip-flops"}, {"cell", "Last one"}, {"added_area", "Added area", percent}}};
  table.shown = findings::Shown::in_details;
  add_estimate_columns(table, {"relative_rate", "Failure rate left", percent});
  table.rows.push_back({std::uint64_t{0}, findings::Datum(), 0.0, 1.0, 1.0, 1.0});
  std::uint64_t removed = 0;
  double through_voters = 0, area = 0;
  for (const std::uint32_t cell : order) {
    const std::uint64_t failures = failures_at[setup.sites().first_of(cell)];
    removed += failures;
    area += setup.area_to_harden(cell);
    // A hit on the voter does about as much harm as one on the flip-flop did.
    const double voter_weight =
        setup.exposure->voters[cell] ? setup.voter_area * setup.law.latching : 0;
    through_voters += static_cast<double>(failures) * voter_weight / setup.exposure->weights[cell];
    const double kept = through_voters / static_cast<double>(std::max<std::uint64_t>(removed, 1));
    const stats::Estimate share = stats::proportion(removed, all_failures, sample.confidence);
    const auto rate = [&](const std::optional<double>& part) {
      return 1 - part.value_or(0) * (1 - kept);
    };
    table.rows.push_back(
        {std::uint64_t{table.rows.size()}, setup.netlist().name_of(setup.netlist().cells[cell]),
         area / setup.design->total_area, rate(share.value),
         std::min(rate(share.low), rate(share.high)), std::max(rate(share.low), rate(share.high))});
  }
  if (sample.plots && !setup.ranked_flip_flops) {
    findings::Plot plot = hardening_plot(
        "This is a forecast from the single faults; a parameter sweep of circuit.harden_top "
        "confirms it.");
    plot.series.push_back(hardening_series({}, table.rows, area_column, rate_column));
    out.plots.push_back(std::move(plot));
  }
  out.tables.push_back(std::move(table));
}

void add_hardening_findings(std::span<const model::PlannedCase> planned,
                            findings::Summary& summary) {
  constexpr auto percent = findings::Style::percent;
  findings::Table table{
      "hardening",
      "Tripling the most vulnerable flip-flops",
      {{"cases", "Cases"}, {"hardened", "Flip-flops"}, {"added_area", "Added area", percent}}};
  add_estimate_columns(table, {"relative_rate", "Failure rate left", percent});
  add_estimate_columns(table, {"forecast", "Forecast", percent});
  findings::Plot plot = hardening_plot(
      "The points are runs of the hardened circuit, and the line is the forecast from the plain "
      "one.");
  std::vector<Family> found = families(summary, {"circuit.harden_top"});
  for (Family& family : found) {
    const auto top = [&](std::size_t index) { return setup_of(planned[index]).hardened_top; };
    std::stable_sort(family.cases.begin(), family.cases.end(),
                     [&](std::size_t a, std::size_t b) { return top(a) < top(b); });
    if (top(family.cases.back()) == 0) continue;
    if (top(family.cases[0]) == 0) compare_hardening(planned, summary, family, table, plot);
  }
  if (table.rows.empty()) return;
  if (found.size() == 1) {
    const std::vector<findings::Datum>& row = table.rows.back();
    const findings::Known left{findings::as_number(row[3]), findings::as_number(row[4]),
                               findings::as_number(row[5])};
    summary.answer = fmt::format(
        "Tripling the {} most vulnerable flip-flops adds {} to the area, and leaves {} of the "
        "failure rate.",
        findings::shown(row[1]), findings::shown(row[2], percent),
        findings::in_words(left, percent, planned[0].settings.confidence));
  }
  summary.tables.push_back(std::move(table));
  summary.plots.insert(summary.plots.begin(), std::move(plot));
}

}  // namespace upsetmc::circuit
