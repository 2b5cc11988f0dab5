#include "models/system/results/describe.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "kernels/system/outcome.hpp"
#include "models/system/exact/availability.hpp"
#include "models/system/exact/solution.hpp"
#include "results/findings/bars.hpp"
#include "results/findings/wording.hpp"
#include "results/stats/intervals.hpp"
#include "study/quantity.hpp"

namespace upsetmc::system {
namespace {

using findings::Column;
using findings::Datum;
using findings::or_null;
using findings::Release;
using findings::Style;
using kernels::system::failure_counter;
using kernels::system::StepKind;

struct Standing {
  Node node = 0;
  Importance importance;
  std::uint64_t failures = 0;
  std::uint64_t undetected = 0;
  stats::Estimate share;
};

/// The figure that importance refers to, which is that of the summary's answer.
std::string judged_figure(const Design& design) {
  if (!design.tree->availability) return "the unreliability";
  return top_may_end(design) ? "the unavailability at the end" : "PFDavg";
}

std::vector<Importance> importances_of(const Design& design, const Budgets& budgets,
                                       std::optional<double> mission, const Solution* solution) {
  std::vector<Importance> none(design.tree->components.size());
  if (!design.tree->availability) {
    if (solution == nullptr || (!mission && !design.tree->is_timeless())) return none;
    return solution->importances(mission.value_or(0));
  }
  try {
    return Availability(design, budgets.states, mission.value_or(0))
        .importances(design, budgets.states, top_may_end(design));
  } catch (const Unsolved&) {
    return none;  // describe_availability says why.
  }
}

/// The components, those that ended most trials first, then the most important. With availability,
/// those that keep the system down come first.
std::vector<Standing> standings_of(const Design& design, const model::CaseOutcome& outcome,
                                   const std::vector<Importance>& importances) {
  std::vector<Standing> standings;
  for (Node node = 0; node < importances.size(); ++node) {
    Standing& one = standings.emplace_back(Standing{node, importances[node]});
    const kernels::Tally* const tally = outcome.tally;
    if (tally == nullptr || tally->failures() == 0) continue;
    one.undetected = tally->count(failure_counter(node, false));
    one.failures = one.undetected + tally->count(failure_counter(node, true));
    one.share = stats::proportion(one.failures, tally->failures(), outcome.settings.confidence);
  }
  std::ranges::stable_sort(standings, std::greater(), [](const Standing& one) {
    return std::pair(one.failures, one.importance.birnbaum);
  });
  if (design.tree->availability) {
    std::ranges::stable_sort(standings, std::greater(),
                             [](const Standing& one) { return one.importance.fussell_vesely; });
  }
  return standings;
}

findings::Table component_table(const Design& design, const std::vector<Standing>& standings,
                                bool simulated) {
  findings::Table table{"components", "Components"};
  if (std::ranges::any_of(standings,
                          [](const Standing& one) { return one.importance.birnbaum.has_value(); }))
    table.title += ", and what each does to " + judged_figure(design);
  table.rows_in_brief = 5;
  // The cut sets take its place on the one screen.
  if (design.tree->availability) table.shown = findings::Shown::in_details;
  table.columns = {
      {"name", "Component"},
      Column{"rate", "Own rate"}.added_in(Release::second),
      {"rate_per_hour", "Own rate (/h)", Style::plain, findings::Shown::never},
      {"birnbaum", "Birnbaum"},
      Column{"fussell_vesely", "Fussell-Vesely"}.added_in(Release::second),
      Column{"risk_achievement_worth", "Risk achievement"}.in_details().added_in(Release::second),
      Column{"risk_reduction_worth", "Risk reduction"}.in_details().added_in(Release::second)};
  if (simulated) {
    table.columns.insert(
        table.columns.end(),
        {Column{"share.estimate", "Share of all failures", Style::percent}.with_interval(),
         {"share.low", "Low", Style::percent},
         {"share.high", "High", Style::percent},
         Column{"failures", "Failures"}.in_details(),
         Column{"undetected", "Undetected"}.in_details()});
  }
  for (Column& column : table.columns) {
    // Where all failures come at the start, no component sets one off.
    if (column.key == "share.estimate" && design.tree->is_timeless()) column = column.in_details();
  }
  for (const Standing& one : standings) {
    const Component& part = design.tree->components[one.node];
    std::vector<Datum>& row = table.rows.emplace_back();
    const bool has_rate = !part.external && !part.ages() && part.phases == 1 &&
                          (part.rate > 0 || part.failed_at_start == 0);
    const std::string rate =
        study::format_like(part.rate, study::Dimension::rate, design.rate_pattern, 4);
    row = {design.names[one.node],
           has_rate ? rate : Datum(),
           part.external || part.ages() ? Datum() : part.rate,
           or_null(one.importance.birnbaum),
           or_null(one.importance.fussell_vesely),
           or_null(one.importance.risk_achievement),
           or_null(one.importance.risk_reduction)};
    if (!simulated) continue;
    row.insert(row.end(), {or_null(one.share.value), or_null(one.share.low),
                           or_null(one.share.high), one.failures, one.undetected});
  }
  return table;
}

/// Bars for the components with the largest values; nothing if none has one.
template <class Measure>
void add_bars(findings::Plot plot, const Design& design, std::vector<Standing> standings,
              Measure measure, findings::Findings& out) {
  constexpr std::size_t most_bars = 20;
  std::ranges::stable_sort(standings, std::greater(),
                           [&](const Standing& one) { return measure(one).value; });
  if (standings.size() > most_bars) {
    plot.caption += " The first 20 of " + readable_count(standings.size()) + " are shown.";
    standings.resize(most_bars);
  }
  findings::Series& bars =
      plot.series.emplace_back(findings::Series{"", findings::Series::Mark::bars});
  for (const Standing& one : standings) {
    const stats::Estimate estimate = measure(one);
    if (!estimate.value) break;
    findings::add_category(plot, design.names[one.node], {*estimate.value});
    if (!estimate.low || !estimate.high) continue;
    bars.low.push_back(*estimate.low);
    bars.high.push_back(*estimate.high);
  }
  if (!bars.x.empty()) out.plots.push_back(std::move(plot));
}

}  // namespace

void describe_components(const Design& design, const Budgets& budgets,
                         const model::CaseOutcome& outcome, const Solution* solution,
                         findings::Findings& out) {
  const std::vector<Standing> standings = standings_of(
      design, outcome, importances_of(design, budgets, outcome.settings.mission_hours, solution));
  out.tables.push_back(component_table(design, standings, outcome.tally != nullptr));
  if (outcome.tally != nullptr) {
    const std::uint64_t at_start = outcome.tally->count(kernels::system::failed_at_start_counter);
    out.fields.set("failures_at_start", at_start);
    const std::uint64_t failures = outcome.tally->failures();
    if (failures > 0 && failures < findings::few_events) {
      out.notes.push_back(
          findings::few_events_caution("Each component's share", failures, outcome.tally->trials)
              .value_or(""));
    }
    if (at_start > 0 && !design.tree->is_timeless()) {
      out.notes.push_back("Failures at the start count for no component. There " +
                          (at_start == 1 ? "was one." : "were " + readable_count(at_start) + "."));
    }
  }
  if (solution != nullptr && outcome.settings.mission_hours &&
      std::ranges::any_of(standings,
                          [](const Standing& one) { return !one.importance.birnbaum; })) {
    out.detail_notes.emplace_back(
        "Importance is left out where a Markov chain is too large to solve twice for each "
        "component, or where a component under an order gate has all but surely failed.");
  }
  const auto may_mean_diagnostics = [](const Component& part) {
    return part.coverage < 1 && part.restorable();
  };
  if (std::ranges::any_of(design.tree->components, may_mean_diagnostics)) {
    out.notes.emplace_back(
        "A failure that escapes `coverage` fails the whole system at once. For the diagnostic "
        "coverage of IEC 61508, under which it stays hidden until a test, give "
        "diagnostic_coverage.");
  }
  if (!outcome.plots) return;
  add_bars(
      {"Share of the failures",
       "How often each component's own failure was the one that brought the system down.",
       {"Component"},
       {"Share"}},
      design, standings, [](const Standing& one) { return one.share; }, out);
  add_bars(
      {"Birnbaum importance",
       "How much " + judged_figure(design) +
           " differs between a component that is failed for good and one that never fails.",
       {"Component"},
       {"Importance"}},
      design, standings,
      [](const Standing& one) { return stats::Estimate{one.importance.birnbaum}; }, out);
}

void describe_traces(const Design& design, const kernels::Tally& tally, findings::Findings& out) {
  if (tally.events.empty()) return;
  constexpr std::array<const char*, 10> words{
      "fails",     "fails undetected", "fails as a result", "repaired",           "takes over",
      "made safe", "system fails",     "system survives",   "system cannot fail", "steps omitted"};
  findings::Table table{"traces", "Traces"};
  table.columns = {{"trial", "Trial"},
                   {"hours", "Time", Style::duration},
                   {"element", "Element"},
                   {"event", "Event"}};
  table.rows_shown = table.rows_in_brief = 200;
  for (const kernels::TraceEvent& event : tally.events) {
    const bool of_node = event.kind < static_cast<std::uint64_t>(StepKind::system_fails);
    if (event.kind >= words.size() || (of_node && event.element >= design.names.size())) {
      throw RunError("a stored trace does not fit the stored model; the file is damaged");
    }
    // The row that follows says the same.
    if (of_node && event.element == design.tree->top && design.tree->is_gate(design.tree->top) &&
        event.kind == static_cast<std::uint64_t>(StepKind::fails)) {
      continue;
    }
    std::string element = of_node ? design.names[event.element] : "";
    if (event.kind == static_cast<std::uint64_t>(StepKind::omitted)) {
      element = readable_count(event.element);
    }
    table.rows.push_back({event.trial, event.hours, element, std::string(words[event.kind])});
  }
  out.tables.push_back(std::move(table));
}

}  // namespace upsetmc::system
