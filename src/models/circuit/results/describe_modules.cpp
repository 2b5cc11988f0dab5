#include <algorithm>
#include <map>

#include "models/circuit/results/describe.hpp"
#include "results/findings/bars.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::size_t most_listed_modules = 1000;
constexpr std::size_t modules_in_brief = 5;

struct ModuleRecord {
  std::uint64_t cells = 0;
  std::uint64_t trials = 0;
  std::uint64_t failures = 0;
  std::uint64_t undetected = 0;
};
using ModuleRecords = std::map<std::string_view, ModuleRecord>;

/// Calls `visit` with the record of each instance that holds the cell: "core" and "core.alu" for
/// "core.alu.$12". A cell at the top has the empty name.
template <class Visit>
void for_each_holder(const Netlist& netlist, std::size_t cell, ModuleRecords& records,
                     Visit visit) {
  std::string_view name = netlist.name_of(netlist.cells[cell]);
  name = name.substr(0, name.find('$'));
  std::size_t dot = name.find('.');
  if (dot == std::string_view::npos) visit(records[""]);
  for (; dot != std::string_view::npos; dot = name.find('.', dot + 1)) {
    visit(records[name.substr(0, dot)]);
  }
}

}  // namespace

void describe_modules(const Sample& sample, std::span<const SiteRecord> records,
                      findings::Findings& out) {
  const Setup& setup = sample.setup;
  const Netlist& netlist = setup.netlist();
  ModuleRecords modules;
  for (std::size_t cell = 0; cell < netlist.cells.size(); ++cell) {
    if (setup.exposure->weights[cell] == 0) continue;
    for_each_holder(netlist, cell, modules, [](ModuleRecord& module) { ++module.cells; });
  }
  if (modules.size() < 2) return;
  std::uint64_t all_failures = 0;
  for (const SiteRecord& record : records) {
    all_failures += record.failures;
    for_each_holder(netlist, setup.sites().cell_of(record.site), modules,
                    [&](ModuleRecord& module) {
                      module.trials += record.trials;
                      module.failures += record.failures;
                      module.undetected += record.undetected;
                    });
  }
  std::vector<std::pair<std::string_view, ModuleRecord>> ranked(modules.begin(), modules.end());
  std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return a.second.failures > b.second.failures;
  });
  ranked.resize(std::min(ranked.size(), most_listed_modules));

  using findings::Column;
  constexpr auto percent = findings::Style::percent;
  const bool alarms = !setup.observation->alarms.empty();
  findings::Table table{"vulnerable_modules",
                        "Vulnerability by module, each with the modules inside it",
                        {{"module", "Module"},
                         {"cells", "Cells"},
                         Column{"hits", "Hits"}.in_details(),
                         Column{"failures", "Failures"}.in_details()}};
  const Column share_column{"share", "Share of failures", percent};
  add_estimate_columns(table, {"vulnerability", "Vulnerability", percent});
  add_estimate_columns(table, alarms ? share_column.in_details() : share_column);
  if (alarms) add_estimate_columns(table, {"coverage", "Coverage", percent});
  findings::Plot plot{"Most vulnerable modules",
                      "By their share of the slices that failed from a single fault. A module "
                      "includes those inside it.",
                      {"Module"},
                      {"Share of failures"},
                      {{.mark = findings::Series::Mark::bars}}};
  for (const auto& [path, module] : ranked) {
    const std::string name(path.empty() ? "(no module)" : path);
    const stats::Estimate share =
        stats::proportion(module.failures, all_failures, sample.confidence);
    std::vector<findings::Datum>& row = table.rows.emplace_back();
    row = {name, module.cells, module.trials, module.failures};
    add_estimate_cells(row, stats::proportion(module.failures, module.trials, sample.confidence));
    add_estimate_cells(row, share);
    if (alarms) {
      add_estimate_cells(row, stats::proportion(module.failures - module.undetected,
                                                module.failures, sample.confidence));
    }
    if (table.rows.size() > table.rows_shown) continue;
    findings::add_category(plot, name, {share.value.value_or(0)});
    plot.series[0].low.push_back(share.low.value_or(0));
    plot.series[0].high.push_back(share.high.value_or(1));
  }
  if (netlist.scopes.empty()) {
    out.notes.emplace_back(
        "The netlist is flat, so a module has only the cells that still carry its name. Synthesis "
        "mostly takes that from the gates.");
  }
  // The two rankings share a screen.
  out.tables.back().rows_in_brief = table.rows_in_brief = modules_in_brief;
  out.tables.push_back(std::move(table));
  if (sample.plots && all_failures > 0) out.plots.push_back(std::move(plot));
}

}  // namespace upsetmc::circuit
