#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/criticality/exact/ranking.hpp"
#include "models/criticality/results/describe.hpp"

namespace upsetmc::criticality {
namespace {

using findings::Column;
using findings::Datum;
using findings::or_null;

constexpr std::size_t leaders = 3;
constexpr std::size_t most_listed = 12;

Datum log10_datum(const std::optional<WideFloat>& value) {
  return value && !value->is_zero() ? Datum(value->log10()) : Datum();
}

Datum text_or_null(std::string_view text) {
  return text.empty() ? Datum() : Datum(std::string(text));
}

bool beyond_double(const WideFloat& value) {
  return !value.is_zero() && !std::isnormal(value.value());
}

/// A value that equals the threshold but for rounding is not above it.
bool is_above(const Score& score, double threshold) {
  return WideFloat(threshold) * WideFloat(1 + 1e-12) < score.criticality;
}

findings::Table ranking_table(const Analysis& analysis, const Ranking& ranking,
                              const std::vector<Driver>& driven, std::optional<double> threshold) {
  const Column log10{"log10_criticality", "log10"};
  const bool any_beyond_double =
      std::ranges::any_of(analysis.scores, beyond_double, &Score::criticality);
  findings::Table table{"ranking",
                        "Ranking",
                        {{"rank", "Place"},
                         {"component", "Component"},
                         {"criticality", "Criticality"},
                         {"critical", "Critical"},
                         {"driver", "Driven by"},
                         Column{"propagation", "Propagation"}.in_details(),
                         {"impact", "Impact"},
                         {"rank_without_propagation", "Place by impact"},
                         any_beyond_double ? log10 : log10.in_details()}};
  const Ranking without = by_impact(analysis);
  for (const std::size_t i : ranking.order) {
    const Score& score = analysis.scores[i];
    table.rows.push_back({std::uint64_t{ranking.rank[i]}, score.given.name,
                          as_datum(score.criticality),
                          threshold ? Datum(is_above(score, *threshold)) : Datum(),
                          text_or_null(driven[i].factor), as_datum(score.propagation), score.impact,
                          std::uint64_t{without.rank[i]}, log10_datum(score.criticality)});
  }
  return table;
}

findings::Table factor_table(const Analysis& analysis) {
  findings::Table table{"components",
                        "Complexity and severity",
                        {{"component", "Component"},
                         {"time_hours", "Time", findings::Style::duration},
                         {"time_share", "Time share"},
                         {"tmio", "TMIO"},
                         {"complexity", "Complexity"},
                         {"severity", "Severity"},
                         {"impact", "Impact"},
                         {"consequence", "Consequence"},
                         {"log10_consequence", "log10"}}};
  table.shown = findings::Shown::in_details;
  for (const Score& score : analysis.scores) {
    table.rows.push_back({score.given.name, or_null(score.given.hours), or_null(score.time_share),
                          score.tmio, or_null(score.complexity), or_null(score.given.severity),
                          score.impact, as_datum(score.consequence),
                          log10_datum(score.consequence)});
  }
  return table;
}

findings::Table scenario_table(const Analysis& analysis) {
  findings::Table table{"scenarios",
                        "By scenario",
                        {{"scenario", "Scenario"},
                         {"weight", "Weight"},
                         {"component", "Component"},
                         {"mio", "MIO"},
                         {"consequence", "Consequence"},
                         {"log10_consequence", "log10"}}};
  table.shown = findings::Shown::in_details;
  for (const ScenarioScores& scenario : analysis.scenarios) {
    for (const auto& [place, role] : scenario.roles) {
      table.rows.push_back({scenario.name, scenario.weight, analysis.scores[place].given.name,
                            role.mio, as_datum(role.consequence), log10_datum(role.consequence)});
    }
  }
  return table;
}

std::string leader_sentence(const Score& score, std::size_t rank, const Driver& driver) {
  std::string source;
  if (driver.factor == "complexity" && score.time_share && !score.given.complexity) {
    source =
        *score.time_share > score.tmio ? ", mostly from execution time" : ", mostly from messages";
  }
  return fmt::format("{} is in place {}, driven by its {}: {} times the mean{}.", score.given.name,
                     rank, driver.factor, readable_number(driver.over_mean, 3), source);
}

/// Says where the method does what a reader might not expect.
void add_propagation_notes(const Analysis& analysis, findings::Findings& out) {
  std::vector<std::string> outside;
  std::vector<std::string> silent;
  std::vector<std::string> given;
  for (const Score& score : analysis.scores) {
    if (!score.propagation) {
      outside.push_back(score.given.name);
    } else if (score.given.propagation) {
      given.push_back(score.given.name);
    } else if (score.propagation->is_zero()) {
      silent.push_back(score.given.name);
    }
  }
  const auto note = [&](const char* lead, const std::vector<std::string>& names) {
    if (names.empty()) return;
    out.notes.push_back(fmt::format("{}: {}.", lead, listed(names, "and", most_listed)));
  };
  note("In no scenario, so ranked by impact alone, as if the propagation were 1", outside);
  note("Passing no fault on, so of criticality 0 whatever the severity", silent);
  if (given.size() + outside.size() < analysis.scores.size()) {
    note("With a given propagation, which must be on the same scale as the computed ones", given);
  }
  if (std::ranges::any_of(analysis.scores, beyond_double, &Score::criticality)) {
    out.notes.emplace_back(
        "Some criticalities are beyond the range of a double; log10_criticality holds them, and "
        "the ranking is not affected.");
  }
}

std::vector<std::string> names_above(const Analysis& analysis, const Ranking& ranking,
                                     double threshold) {
  std::vector<std::string> above;
  for (const std::size_t i : ranking.order) {
    if (is_above(analysis.scores[i], threshold)) above.push_back(analysis.scores[i].given.name);
  }
  return above;
}

findings::Plot criticality_plot(const Analysis& analysis, const findings::Table& ranking,
                                std::optional<double> threshold) {
  const findings::Axis axis{.label = "Criticality", .logarithmic = true};
  findings::Plot plot =
      analysis.with_propagation
          ? plot_columns(
                ranking, {"criticality", "impact"}, axis,
                "Criticality with and without propagation",
                "The impact, complexity × severity, is the criticality without propagation.")
          : plot_columns(ranking, {"impact"}, axis, "Criticality", "Complexity × severity.");
  if (threshold && *threshold > 0) {
    plot.series.push_back({"Threshold",
                           findings::Series::Mark::dashed,
                           plot.series.size(),
                           {0, static_cast<double>(plot.x.categories.size() - 1)},
                           {*threshold, *threshold}});
  }
  return plot;
}

}  // namespace

std::string ranking_in_words(const Analysis& analysis, std::optional<double> threshold) {
  const Ranking ranking = by_criticality(analysis);
  std::vector<std::string> first;
  for (const std::size_t i : ranking.order) {
    if (ranking.rank[i] == 1) first.push_back(analysis.scores[i].given.name);
  }
  const WideFloat& score = analysis.scores[ranking.order.front()].criticality;
  const std::string_view factor = drivers(analysis)[ranking.order.front()].factor;
  std::string leader = fmt::format(
      "{} the most critical, with a score of {}{}.",
      listed(first, "and", leaders) + (first.size() == 1 ? " is" : " are"),
      beyond_double(score) ? fmt::format("10^{:.1f}", score.log10())
                           : readable_number(score.value()),
      factor.empty() || first.size() > 1 ? "" : fmt::format(", driven by its {}", factor));
  if (!threshold) return leader;
  const std::vector<std::string> above = names_above(analysis, ranking, *threshold);
  return fmt::format("{} {} {} above the threshold of {}.", leader,
                     above.empty() ? "No component" : listed(above, "and", 5),
                     above.size() > 1 ? "are" : "is", readable_number(*threshold));
}

void describe_ranking(const Analysis& analysis, std::optional<double> threshold, bool plots,
                      findings::Findings& out) {
  const Ranking ranking = by_criticality(analysis);
  const std::vector<Driver> driven = drivers(analysis);
  const std::size_t top = ranking.order.front();
  out.fields.set("most_critical", analysis.scores[top].given.name);
  out.fields.set("criticality", as_datum(analysis.scores[top].criticality));
  out.fields.set("driver", text_or_null(driven[top].factor));
  out.fields.set("above_threshold",
                 threshold ? Datum(std::uint64_t{names_above(analysis, ranking, *threshold).size()})
                           : Datum());
  for (const std::size_t i : std::span(ranking.order).first(std::min(leaders, driven.size()))) {
    if (driven[i].factor.empty()) continue;
    out.detail_notes.push_back(leader_sentence(analysis.scores[i], ranking.rank[i], driven[i]));
  }
  if (analysis.with_propagation) add_propagation_notes(analysis, out);

  out.tables.push_back(ranking_table(analysis, ranking, driven, threshold));
  if (plots) out.plots.push_back(criticality_plot(analysis, out.tables.back(), threshold));
  out.tables.push_back(factor_table(analysis));
  if (!analysis.scenarios.empty()) out.tables.push_back(scenario_table(analysis));
}

}  // namespace upsetmc::criticality
