#include <fmt/format.h>

#include <unordered_map>

#include "base/text.hpp"
#include "models/criticality/exact/ranking.hpp"
#include "models/criticality/results/describe.hpp"

namespace upsetmc::criticality {
namespace {

using findings::Datum;

WideFloat total_criticality(const Analysis& analysis) {
  WideFloat total;
  for (const Score& score : analysis.scores) total += score.criticality;
  return total;
}

/// after / before - 1; nothing if that is not a finite number.
std::optional<double> relative_change(const WideFloat& before, const WideFloat& after) {
  if (before.is_zero()) return after.is_zero() ? std::optional(0.0) : std::nullopt;
  const double change = (after / before).value() - 1;
  if (std::isinf(change)) return std::nullopt;
  return std::abs(change) < 1e-12 ? 0 : change;
}

/// A component in one of the two designs; `score` is null if that design lacks it.
struct Side {
  const Score* score = nullptr;
  std::size_t place = 0;

  Datum criticality() const { return score ? as_datum(score->criticality) : Datum(); }
  Datum rank() const { return score ? Datum(std::uint64_t{place}) : Datum(); }
  Datum time_share() const { return score ? findings::or_null(score->time_share) : Datum(); }
};

struct Pairing {
  std::string name;
  Side before;
  Side after;
};

/// In the order of the ranking before; new components come last.
std::vector<Pairing> pair_by_name(const Analysis& before, const Analysis& after) {
  std::vector<Pairing> pairs;
  std::unordered_map<std::string, std::size_t> places;
  const auto add = [&](const Analysis& analysis, Side Pairing::*side) {
    const Ranking ranking = by_criticality(analysis);
    for (const std::size_t i : ranking.order) {
      const std::string& name = analysis.scores[i].given.name;
      const auto [found, is_new] = places.emplace(name, pairs.size());
      if (is_new) pairs.push_back({name});
      pairs[found->second].*side = {&analysis.scores[i], ranking.rank[i]};
    }
  };
  add(before, &Pairing::before);
  add(after, &Pairing::after);
  return pairs;
}

}  // namespace

void describe_refactoring(const Analysis& analysis, const Analysis* before, bool plots,
                          findings::Findings& out) {
  const WideFloat total = total_criticality(analysis);
  out.fields.set("total_criticality", as_datum(total));
  out.fields.set("before.total_criticality", {});
  out.fields.set("before.change", {});
  if (before == nullptr) return;
  const std::optional<double> overall = relative_change(total_criticality(*before), total);
  out.fields.set("before.total_criticality", as_datum(total_criticality(*before)));
  out.fields.set("before.change", findings::or_null(overall));

  findings::Table table{"refactoring",
                        "Before and after refactoring",
                        {{"component", "Component"},
                         {"criticality_before", "Before"},
                         {"criticality_after", "After"},
                         {"change", "Change", findings::Style::percent},
                         findings::Column{"time_share_before", "Time before"}.in_details(),
                         findings::Column{"time_share_after", "Time after"}.in_details(),
                         {"rank_before", "Place before"},
                         {"rank_after", "Place after"}}};
  std::map<std::string, std::vector<std::string>> names_by_fate;
  for (const auto& [name, old, now] : pair_by_name(*before, analysis)) {
    std::optional<double> change;
    if (old.score != nullptr && now.score != nullptr) {
      change = relative_change(old.score->criticality, now.score->criticality);
      if (change.value_or(1) > 0) names_by_fate["More critical than before"].push_back(name);
    } else {
      names_by_fate[now.score != nullptr ? "New" : "Removed"].push_back(name);
    }
    table.rows.push_back({name, old.criticality(), now.criticality(), findings::or_null(change),
                          old.time_share(), now.time_share(), old.rank(), now.rank()});
  }
  for (const auto& [fate, names] : names_by_fate) {
    out.notes.push_back(fmt::format("{}: {}.", fate, listed(names, "and", 12)));
  }
  if (plots) {
    out.plots.push_back(plot_columns(table, {"criticality_before", "criticality_after"},
                                     {.label = "Criticality", .logarithmic = true},
                                     "Criticality before and after refactoring", ""));
    findings::Plot times = plot_columns(table, {"time_share_before", "time_share_after"},
                                        {.label = "Time share", .logarithmic = true},
                                        "Execution time before and after refactoring", "");
    if (!times.series.empty()) out.plots.push_back(std::move(times));
  }
  // This table has the ranking too.
  for (findings::Table& other : out.tables) other.shown = findings::Shown::in_details;
  out.tables.push_back(std::move(table));
}

}  // namespace upsetmc::criticality
