#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "models/rcpu/exact/selection.hpp"
#include "models/rcpu/results/describe.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::rcpu {
namespace {

/// "St1 is" or "St2 and St3 are".
std::string named_with_verb(std::span<const Structure> structures) {
  return listed(names_of(structures)) + (structures.size() == 1 ? " is" : " are");
}

std::string with_software_at(double probability) {
  return fmt::format("with the main software at {}", probability);
}

std::string on_selection(const Comparison& comparison, const Comparison::Requirement& requirement) {
  const Selection selection = select(comparison, requirement);
  const std::string asked = fmt::format(
      "the required reliability of {} {}", requirement.probability,
      comparison.over_time() ? "for " + requirement.time : with_software_at(requirement.at));
  const Structure best = selection.most_reliable.front();
  const std::string reached = findings::shown(
      reliability(best, comparison.hazards_at(requirement.at)), findings::Style::precise);
  if (selection.meeting.empty()) {
    return fmt::format(
        "No structure meets {}. The nearest is {}, at {}, and it is limited by the {}.", asked,
        name_of(best), reached, listed(standing_of(best, comparison, requirement).limited_by));
  }
  if (selection.meeting.size() == 1) {
    return fmt::format("{}{} meets {}, with {}.", comparison.structures.size() > 1 ? "Only " : "",
                       name_of(best), asked, reached);
  }
  const Structure simplest = selection.meeting.front();
  return fmt::format(
      "{} meet {}. {} the most reliable, at {}, and {}the simplest.",
      listed(names_of(selection.meeting)), asked, named_with_verb(selection.most_reliable), reached,
      simplest == best && selection.most_reliable.size() == 1 ? "" : name_of(simplest) + " is ");
}

std::string on_order(const Comparison& comparison) {
  std::vector<Stretch> series =
      comparison.priorities().series(comparison.structures, comparison.from, comparison.to);
  std::erase_if(series, [](const Stretch& stretch) { return stretch.from == stretch.to; });
  if (series.empty()) return {};
  if (series.size() == 1)
    return fmt::format("The order is {} throughout.", order_text(series[0].order));
  const double change = series[1].from;
  return fmt::format("The order is {} up to {}, where it changes.", order_text(series[0].order),
                     comparison.over_time()
                         ? readable_duration(change)
                         : "a software probability of " + readable_number(change, 6));
}

std::string on_best(const Comparison& comparison, const findings::Summary& summary,
                    const model::RunSettings& settings) {
  if (!comparison.reported_at) return {};
  const std::vector<Structure> best =
      comparison.priorities().order_at(comparison.structures, *comparison.reported_at).front();
  const auto place =
      std::ranges::find(comparison.structures, best.front()) - comparison.structures.begin();
  const findings::Known chance =
      findings::known(summary.cases[static_cast<std::size_t>(place)].fields, "unreliability");
  return fmt::format("{} the most reliable {}, with an unreliability of {}.", named_with_verb(best),
                     comparison.over_time() ? "at " + settings.mission_text
                                            : with_software_at(*comparison.reported_at),
                     findings::in_words(chance, findings::Style::plain, settings.confidence));
}

std::string on_sweep(std::span<const SweepPoint> points) {
  std::set<Structure> leaders;
  std::size_t met = 0;
  for (const SweepPoint& point : points) {
    const Comparison& comparison = *point.comparison;
    const auto at = comparison.requirement ? comparison.requirement->at : comparison.reported_at;
    if (!at) return {};
    leaders.insert(comparison.priorities().order_at(comparison.structures, *at).front().front());
    if (comparison.requirement && !select(comparison, *comparison.requirement).meeting.empty())
      ++met;
  }
  const std::vector<Structure> best(leaders.begin(), leaders.end());
  std::string leader =
      fmt::format("The most reliable structure is {}{}.", listed(names_of(best), "or"),
                  best.size() == 1 ? " at every point" : ", depending on the point");
  if (!points.front().comparison->requirement) return leader;
  return fmt::format("Some structure meets the requirement at {} of the {} points. {}",
                     readable_count(met), readable_count(points.size()), leader);
}

}  // namespace

std::string answer_of(std::span<const SweepPoint> points, const findings::Summary& summary,
                      const model::RunSettings& settings) {
  const Comparison& first = *points.front().comparison;
  if (points.size() == 1 && first.requirement) return on_selection(first, *first.requirement);
  if (first.structures.size() == 1 && !summary.answer.empty()) return summary.answer;
  const std::string answer =
      points.size() == 1 ? findings::joined({on_best(first, summary, settings),
                                             first.structures.size() > 1 ? on_order(first) : ""})
                         : on_sweep(points);
  return answer.empty() ? summary.answer : answer;
}

}  // namespace upsetmc::rcpu
