#include "models/rcpu/results/describe.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/rcpu/exact/selection.hpp"

namespace upsetmc::rcpu {
namespace {

using findings::Datum;
using findings::or_null;
using findings::Style;

Datum joined(const std::vector<std::string>& names) {
  return names.empty() ? Datum() : Datum(fmt::to_string(fmt::join(names, ", ")));
}

std::vector<std::string> names_of(std::span<const Structure> structures) {
  std::vector<std::string> names;
  for (const Structure structure : structures) names.push_back(name_of(structure));
  return names;
}

std::uint64_t place_of(Structure structure, const Order& order) {
  std::uint64_t place = 1;
  while (std::ranges::count(order[place - 1], structure) == 0) ++place;
  return place;
}

/// A table whose rows begin with the sweep point, if there is more than one.
class PointTable {
 public:
  PointTable(findings::Table table, bool swept) : table_(std::move(table)), swept_(swept) {
    if (swept_) table_.columns.insert(table_.columns.begin(), {"point", "Point"});
  }
  void add(const SweepPoint& point, std::vector<Datum> row) {
    if (swept_) row.insert(row.begin(), point.name);
    table_.rows.push_back(std::move(row));
  }
  void move_into(findings::Summary& summary) {
    if (!table_.rows.empty()) summary.tables.push_back(std::move(table_));
  }

 private:
  findings::Table table_;
  bool swept_;
};

findings::Table priority_table(bool over_time) {
  return {"priority_series",
          over_time ? "Priority series over time"
                    : "Priority series over the main software's probability",
          {{"kind", "Holds"},
           {over_time ? "from_hours" : "from_probability", over_time ? "From (h)" : "From",
            Style::precise},
           {over_time ? "to_hours" : "to_probability", over_time ? "To (h)" : "To", Style::precise},
           {"order", "Most reliable first"}}};
}

findings::Table selection_table() {
  return {"selection",
          "Selection",
          {{"required_probability", "Required", Style::precise},
           {"required_hours", "For", Style::duration},
           {"meeting", "Met by"},
           {"best", "Best"},
           {"simplest", "Simplest"},
           {"limited_by", "Limited by"}}};
}

/// Adds the point's row, and returns it as a sentence.
std::string add_selection(const SweepPoint& point, const Comparison::Requirement& requirement,
                          PointTable& table) {
  const Comparison& comparison = *point.comparison;
  const Selection selection = select(comparison, requirement);
  const auto hours = comparison.over_time() ? std::optional(requirement.at) : std::nullopt;
  const std::string asked = fmt::format(
      "the required {} {}", requirement.probability,
      comparison.over_time() ? "for " + readable_duration(requirement.at)
                             : fmt::format("with the main software at {}", requirement.at));
  const auto best = names_of(selection.most_reliable);
  if (selection.meeting.empty()) {
    const Structure nearest = selection.most_reliable.front();
    const auto limits = standing_of(nearest, comparison, requirement).limited_by;
    table.add(point, {requirement.probability, or_null(hours), "none", {}, {}, joined(limits)});
    return fmt::format(
        "No structure meets {}. The nearest is {}, at {}, and it is limited by the {}.", asked,
        name_of(nearest),
        readable_number(reliability(nearest, comparison.hazards_at(requirement.at)), 9),
        listed(limits));
  }
  const auto meeting = names_of(selection.meeting);
  table.add(point, {requirement.probability,
                    or_null(hours),
                    joined(meeting),
                    joined(best),
                    meeting.front(),
                    {}});
  return fmt::format("{} {} {}. Most reliable: {}. Simplest: {}.", listed(meeting),
                     meeting.size() == 1 ? "meets" : "meet", asked, listed(best), meeting.front());
}

}  // namespace

void describe_structure(Structure structure, const Comparison& comparison,
                        findings::Record& fields) {
  fields.set("structure", name_of(structure));
  fields.set("reliability", {});
  fields.set("priority", {});
  if (const auto at = comparison.reported_at) {
    const Parts hazards = comparison.hazards_at(*at);
    if (!comparison.rates) fields.set("unreliability.exact", unreliability(structure, hazards));
    fields.set("reliability", reliability(structure, hazards));
    fields.set("priority",
               place_of(structure, comparison.priorities().order_at(comparison.structures, *at)));
  }
  if (!comparison.requirement) return;
  const RequirementCheck standing = standing_of(structure, comparison, *comparison.requirement);
  const Selection selection = select(comparison, *comparison.requirement);
  fields.set("requirement.met", standing.meets);
  fields.set("requirement.best",
             standing.meets && std::ranges::count(selection.most_reliable, structure) > 0);
  fields.set("requirement.simplest", standing.meets && selection.meeting.front() == structure);
  fields.set("requirement.limited_by", joined(standing.limited_by));
  fields.set(comparison.over_time() ? "requirement.met_until_hours"
                                    : "requirement.least_software_probability",
             or_null(standing.threshold));
}

void describe_comparisons(std::span<const SweepPoint> points, findings::Summary& summary) {
  summary.columns.insert(summary.columns.end(),
                         {{"reliability", "Reliability", Style::precise},
                          {"priority", "Priority"},
                          {"requirement.met_until_hours", "Met until", Style::duration},
                          {"requirement.least_software_probability", "Met from", Style::precise},
                          {"requirement.limited_by", "Limited by"}});
  // Every point has the same keys, and so the same axis.
  const Comparison& first = *points.front().comparison;
  PointTable series(priority_table(first.over_time()), points.size() > 1);
  PointTable selections(selection_table(), points.size() > 1);
  for (const SweepPoint& point : points) {
    const Comparison& comparison = *point.comparison;
    if (comparison.structures.size() > 1) {
      for (const Stretch& stretch :
           comparison.priorities().series(comparison.structures, comparison.from, comparison.to)) {
        series.add(point, {stretch.from < stretch.to ? "between" : "at", stretch.from, stretch.to,
                           order_text(stretch.order)});
      }
    }
    if (!comparison.requirement) continue;
    const std::string sentence = add_selection(point, *comparison.requirement, selections);
    if (points.size() == 1) summary.notes.push_back(sentence);
  }
  series.move_into(summary);
  selections.move_into(summary);
  if (!first.over_time() && first.from < first.to) {
    summary.notes.emplace_back(
        "Each case is given at the lowest probability of the main software, its worst.");
  }
}

}  // namespace upsetmc::rcpu
