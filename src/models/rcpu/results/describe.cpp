#include "models/rcpu/results/describe.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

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

std::uint64_t place_of(Structure structure, const Order& order) {
  std::uint64_t place = 1;
  while (std::ranges::count(order[place - 1], structure) == 0) ++place;
  return place;
}

/// A table whose rows begin with the sweep point, under the swept keys, if there are any.
class PointTable {
 public:
  PointTable(findings::Table table, const std::string& swept_keys)
      : table_(std::move(table)), swept_(!swept_keys.empty()) {
    if (swept_) table_.columns.insert(table_.columns.begin(), {"point", swept_keys});
  }
  void add(const SweepPoint& point, std::vector<Datum> row) {
    if (swept_) row.insert(row.begin(), point.name);
    table_.rows.push_back(std::move(row));
  }
  /// The answer says all that a single row would.
  void move_into(findings::Summary& summary) {
    if (table_.rows.size() == 1) table_.shown = findings::Shown::in_details;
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

std::vector<Datum> selection_row(const Comparison& comparison,
                                 const Comparison::Requirement& requirement) {
  const Selection selection = select(comparison, requirement);
  const Datum hours = comparison.over_time() ? Datum(requirement.at) : Datum();
  if (selection.meeting.empty()) {
    const auto limits =
        standing_of(selection.most_reliable.front(), comparison, requirement).limited_by;
    return {requirement.probability, hours, "none", {}, {}, joined(limits)};
  }
  return {requirement.probability,
          hours,
          joined(names_of(selection.meeting)),
          joined(names_of(selection.most_reliable)),
          name_of(selection.meeting.front()),
          {}};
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
  using findings::Column;
  // Every point has the same keys, and so the same axis.
  const Comparison& first = *points.front().comparison;
  if (first.requirement) {
    // The question is then which structures last long enough, and not how long they last on
    // average.
    for (Column& column : summary.columns) {
      if (!column.key.starts_with("unreliability")) column.shown = findings::Shown::in_details;
    }
  }
  summary.columns.insert(summary.columns.end(),
                         {Column{"reliability", "Reliability", Style::precise}.in_details(),
                          {"priority", "Place"},
                          {"requirement.met_until_hours", "Met until", Style::duration},
                          {"requirement.least_software_probability", "Met from", Style::precise},
                          {"requirement.limited_by", "Limited by"}});
  std::vector<std::string> keys;
  for (const findings::Parameter& parameter : summary.cases.front().parameters)
    keys.push_back(parameter.key);
  const std::string swept_keys = points.size() > 1 ? listed(keys) : "";
  PointTable series(priority_table(first.over_time()), swept_keys);
  PointTable selections(selection_table(), swept_keys);
  for (const SweepPoint& point : points) {
    const Comparison& comparison = *point.comparison;
    if (comparison.structures.size() > 1) {
      for (const Stretch& stretch :
           comparison.priorities().series(comparison.structures, comparison.from, comparison.to)) {
        series.add(point, {stretch.from < stretch.to ? "between" : "at", stretch.from, stretch.to,
                           order_text(stretch.order)});
      }
    }
    if (comparison.requirement)
      selections.add(point, selection_row(comparison, *comparison.requirement));
  }
  series.move_into(summary);
  selections.move_into(summary);
  if (!first.over_time() && first.from < first.to) {
    summary.notes.emplace_back(
        "Each case is given at the lowest probability of the main software, its worst.");
  }
}

}  // namespace upsetmc::rcpu
