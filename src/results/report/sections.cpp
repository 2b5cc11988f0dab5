#include "results/report/sections.hpp"

#include <algorithm>

#include "results/report/display_table.hpp"

namespace upsetmc::report {
namespace {

/// The items that every one of `lists` holds.
template <class Item>
std::vector<const Item*> common_to(const std::vector<const std::vector<Item>*>& lists) {
  std::vector<const Item*> common;
  if (lists.empty()) return common;
  for (const Item& item : *lists.front()) {
    const auto holds = [&](const auto* list) { return std::ranges::count(*list, item) > 0; };
    if (std::all_of(lists.begin() + 1, lists.end(), holds)) common.push_back(&item);
  }
  return common;
}

template <class Item>
std::vector<const Item*> all_but(const std::vector<Item>& items,
                                 const std::vector<const Item*>& left_out) {
  std::vector<const Item*> rest;
  for (const Item& item : items) {
    const auto same = [&](const Item* other) { return *other == item; };
    if (std::ranges::none_of(left_out, same)) rest.push_back(&item);
  }
  return rest;
}

}  // namespace

std::vector<Section> sections_of(const findings::Summary& summary, bool details) {
  std::vector<const std::vector<findings::Plot>*> plots;
  std::vector<const std::vector<findings::Table>*> tables;
  for (const findings::CaseSummary& one : summary.cases) {
    // Only a sample of a large sweep's cases is plotted.
    if (!one.plots.empty()) plots.push_back(&one.plots);
    tables.push_back(&one.tables);
  }
  const bool one_of_several = plots.size() == 1 && summary.cases.size() > 1;
  if (one_of_several) plots.clear();
  const Section shared{"", common_to(plots), common_to(tables)};

  Section study{"", all_but(summary.plots, {}), all_but(summary.tables, {})};
  study.plots.insert(study.plots.end(), shared.plots.begin(), shared.plots.end());
  study.tables.insert(study.tables.end(), shared.tables.begin(), shared.tables.end());
  const auto is_hidden = [&](const auto* table) { return !is_displayed(*table, details); };
  std::erase_if(study.tables, is_hidden);
  std::vector<Section> sections{study};
  for (const findings::CaseSummary& one : summary.cases) {
    Section own{one.name, all_but(one.plots, shared.plots), all_but(one.tables, shared.tables)};
    std::erase_if(own.tables, is_hidden);
    if (!own.plots.empty() || !own.tables.empty()) sections.push_back(std::move(own));
  }
  return sections;
}

}  // namespace upsetmc::report
