#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/fit/results/describe.hpp"
#include "results/findings/bars.hpp"

namespace upsetmc::fit {
namespace {

using findings::Datum;
using findings::Plot;
using findings::Series;

constexpr std::size_t most_plotted = 8;
constexpr int plot_steps = 66;

/// Rounded, so that -40 °C does not come back as -39.99999999999997.
double celsius(double kelvin) { return std::round((kelvin - zero_celsius) * 1e10) / 1e10; }

/// Null for two memories that are both certain to fail.
Datum ratio_of(const ImplementationFit& one, const ImplementationFit& reference) {
  const double ratio = one.total_fit / reference.total_fit;
  return std::isnan(ratio) ? Datum() : Datum(ratio);
}

bool names_memory(const Assessment& assessment) {
  return std::ranges::any_of(assessment.implementations,
                             [](const Implementation& one) { return one.memory.has_value(); });
}

Datum memory_fit(const Implementation& one) {
  return one.memory ? Datum(one.memory->fit()) : Datum();
}

findings::Table standings_table(const Assessment& assessment, std::string key, std::string title) {
  using findings::Column;
  const Column logic{"logic_fit", "Logic FIT"};
  return {std::move(key),
          std::move(title),
          {{"rank", "Place"},
           {"implementation", "Implementation"},
           {"total_fit", "FIT"},
           {"ratio", "Over " + assessment.implementations[assessment.relative_to].name},
           names_memory(assessment) ? logic : logic.in_details(),
           {"memory_fit", "Memory FIT"},
           {"junction_celsius", "Junction °C"},
           Column{"arrhenius_factor", "Arrhenius"}.in_details(),
           Column{"effective_fit", "Device FIT"}.in_details()}};
}

/// Each row starts with `lead`.
void add_standings(const Assessment& assessment, const std::vector<ImplementationFit>& standings,
                   const std::vector<Datum>& lead, findings::Table& table) {
  for (const std::size_t i : best_first(standings)) {
    const ImplementationFit& one = standings[i];
    std::vector<Datum>& row = table.rows.emplace_back(lead);
    row.insert(row.end(), {std::uint64_t{one.rank}, assessment.implementations[i].name,
                           one.total_fit, ratio_of(one, standings[assessment.relative_to]),
                           one.logic_fit, memory_fit(assessment.implementations[i]),
                           celsius(one.junction_kelvin), one.factor, one.effective_fit});
  }
}

findings::Table temperature_table(const Assessment& assessment) {
  findings::Table table = standings_table(assessment, "temperatures", "Over the temperature range");
  table.columns.insert(table.columns.begin(), {"ambient_celsius", "Ambient °C"});
  for (const double ambient : assessment.ambient_range) {
    add_standings(assessment, assessment.standings_at(ambient), {celsius(ambient)}, table);
  }
  table.rows_shown = 40;
  table.shown = findings::Shown::in_details;
  return table;
}

findings::Table profile_table(const Assessment& assessment,
                              const std::vector<ImplementationFit>& whole) {
  const std::size_t chosen = assessment.chosen();
  const Implementation& one = assessment.implementations[chosen];
  findings::Table table{"profile",
                        "Where the logic of " + one.name + " fails",
                        {{"ambient_celsius", "Ambient °C"},
                         {"powered", "Powered"},
                         {"time_share", "Of the time", findings::Style::percent},
                         {"failure_share", "Of the failures", findings::Style::percent}}};
  for (const Phase& phase : assessment.phases) {
    const double fit = derate(assessment.device, one.elements, one.watts, {&phase, 1}).logic_fit;
    table.rows.push_back(
        {celsius(phase.ambient_kelvin), phase.powered, phase.share, fit / whole[chosen].logic_fit});
  }
  return table;
}

std::string assumed_sentence(const Assessment& assessment) {
  if (assessment.assumed.empty()) return "";
  return fmt::format("Assumed, not measured: {}.", listed(assessment.assumed));
}

void add_temperature_plots(const Assessment& assessment, std::span<const std::size_t> shown,
                           findings::Findings& out) {
  const std::string& reference = assessment.implementations[assessment.relative_to].name;
  const findings::Axis ambient_axis{"Ambient temperature (°C)"};
  const std::string caption = fmt::format(
      "{} {}", names_memory(assessment) ? "Logic and memory together." : "The logic alone.",
      assumed_sentence(assessment));
  Plot rates{"FIT against temperature", std::string(trimmed(caption)), ambient_axis, {"FIT"}};
  Plot ratios{"FIT ratio against temperature",
              rates.caption,
              ambient_axis,
              {"FIT over that of " + reference}};
  for (const std::size_t i : shown) {
    rates.series.push_back(
        {assessment.implementations[i].name, Series::Mark::line, rates.series.size()});
  }
  ratios.series = rates.series;
  for (int step = 0; step <= plot_steps; ++step) {
    const double ambient = std::lerp(assessment.ambient_range.front(),
                                     assessment.ambient_range.back(), 1.0 * step / plot_steps);
    const std::vector<ImplementationFit> standings = assessment.standings_at(ambient);
    for (std::size_t k = 0; k < shown.size(); ++k) {
      const double fit = standings[shown[k]].total_fit;
      if (std::isinf(fit)) continue;
      rates.series[k].x.push_back(celsius(ambient));
      rates.series[k].y.push_back(fit);
      ratios.series[k].x.push_back(celsius(ambient));
      ratios.series[k].y.push_back(fit / standings[assessment.relative_to].total_fit);
    }
  }
  std::erase_if(ratios.series, [&](const Series& series) { return series.name == reference; });
  for (Series& series : ratios.series) series.name += " / " + reference;
  out.plots.push_back(std::move(rates));
  if (!ratios.series.empty()) out.plots.push_back(std::move(ratios));
}

Plot ranking_plot(const Assessment& assessment, const std::vector<ImplementationFit>& standings,
                  std::span<const std::size_t> shown, const std::string& title) {
  Plot plot{title, assumed_sentence(assessment), {"Implementation"}, {"FIT"}};
  plot.series = {{"", Series::Mark::bars}};
  for (const std::size_t i : shown) {
    if (std::isinf(standings[i].total_fit)) continue;
    findings::add_category(plot, assessment.implementations[i].name, {standings[i].total_fit});
  }
  return plot;
}

void set_ranking_fields(const Assessment& assessment,
                        const std::vector<ImplementationFit>& standings,
                        const std::vector<std::size_t>& order, findings::Record& fields) {
  const bool rivalled = order.size() > 1;
  const std::size_t chosen = assessment.chosen();
  fields.set("ambient_celsius", assessment.phases.size() == 1
                                    ? Datum(celsius(assessment.phases[0].ambient_kelvin))
                                    : Datum());
  fields.set("best", assessment.implementations[order[0]].name);
  fields.set("runner_up", rivalled ? Datum(assessment.implementations[order[1]].name) : Datum());
  fields.set("runner_up_ratio",
             rivalled ? ratio_of(standings[order[1]], standings[order[0]]) : Datum());
  fields.set("implementation", assessment.implementations[chosen].name);
  fields.set("logic_fit", standings[chosen].logic_fit);
  fields.set("memory_fit", memory_fit(assessment.implementations[chosen]));
  fields.set("total_fit", standings[chosen].total_fit);
}

void add_ranking_notes(const Assessment& assessment, findings::Findings& out) {
  std::vector<std::string> hopeless;
  for (const Implementation& one : assessment.implementations) {
    if (one.memory && one.memory->is_hopeless(one.memory->fit())) hopeless.push_back(one.name);
  }
  if (!hopeless.empty()) {
    out.cautions.push_back(
        fmt::format("The memory of {} is all but certain to fail within the mission, so its FIT "
                    "serves only to compare.",
                    listed(hopeless)));
  }
  if (assessment.at_top_of_range) {
    out.notes.emplace_back(
        "No ambient temperature or profile is given, so the ranking is at the top of the range.");
  }
  if (!assessment.assumed.empty()) out.notes.push_back(assumed_sentence(assessment));
}

std::string conditions_of(const Assessment& assessment) {
  if (assessment.phases.size() > 1) return "over the temperature profile";
  return fmt::format("at {} °C", readable_number(celsius(assessment.phases[0].ambient_kelvin)));
}

}  // namespace

std::string ranking_in_words(const Assessment& assessment) {
  const std::vector<ImplementationFit> standings = assessment.standings(assessment.phases);
  const std::vector<std::size_t> order = best_first(standings);
  const std::string& best = assessment.implementations[order[0]].name;
  const std::string rate = fmt::format("{} FIT {}", readable_number(standings[order[0]].total_fit),
                                       conditions_of(assessment));
  if (order.size() == 1) return fmt::format("{} has a failure rate of {}.", best, rate);
  const std::string& next = assessment.implementations[order[1]].name;
  const double ratio = standings[order[1]].total_fit / standings[order[0]].total_fit;
  if (!(ratio > 1))
    return fmt::format("{} and {} tie for the lowest failure rate, {}.", best, next, rate);
  return fmt::format("{} has the lowest failure rate, {}; that of {} is {}.", best, rate, next,
                     ratio < 3 ? readable_number(100 * (ratio - 1), 3) + "% higher"
                               : readable_number(ratio, 3) + " times as high");
}

void describe_ranking(const Assessment& assessment, bool plots, findings::Findings& out) {
  const std::vector<ImplementationFit> standings = assessment.standings(assessment.phases);
  std::vector<std::size_t> order = best_first(standings);
  set_ranking_fields(assessment, standings, order, out.fields);
  add_ranking_notes(assessment, out);

  const bool profiled = assessment.phases.size() > 1;
  const std::string title = "Ranking " + conditions_of(assessment);
  add_standings(assessment, standings, {},
                out.tables.emplace_back(standings_table(assessment, "ranking", title)));
  if (profiled) out.tables.push_back(profile_table(assessment, standings));
  const std::vector<double>& range = assessment.ambient_range;
  if (!range.empty()) out.tables.push_back(temperature_table(assessment));

  if (!plots) return;
  order.resize(std::min(order.size(), most_plotted));
  if (!range.empty() && range.front() < range.back()) add_temperature_plots(assessment, order, out);
  out.plots.push_back(ranking_plot(assessment, standings, order, title));
}

}  // namespace upsetmc::fit
