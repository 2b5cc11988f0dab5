#include "models/rcpu/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "models/system/design.hpp"

namespace upsetmc::rcpu {
namespace {

using study::Dimension;
using system::is_usable_rate;  // No crossover overflows within that range either.

constexpr double least_probability = 1e-100;

std::vector<Structure> read_structures(const study::Table& table) {
  using enum Structure;
  const auto given = table.find("structures");
  if (!given) return {st0, st1, st2, st3, st4};
  std::vector<Structure> structures;
  for (const study::Value& item : given->list()) {
    const auto structure = static_cast<Structure>(item.choice({"St0", "St1", "St2", "St3", "St4"}));
    if (std::ranges::count(structures, structure) > 0) {
      item.refuse(name_of(structure) + " is listed twice", "list each structure once");
    }
    structures.push_back(structure);
  }
  if (structures.empty()) given->refuse("the list is empty", "name some of St0 to St4");
  return structures;
}

/// The key of one part. A backup part may be absent if no structure has it.
std::optional<study::Value> find_part(const study::Table& table, const Comparison& comparison,
                                      const PartKind& kind, std::string_view suffix,
                                      std::string_view example) {
  const auto has = [&](Structure structure) {
    return std::ranges::count(comparison.structures, structure) > 0;
  };
  const bool needed = kind.member == &Parts::backup_hardware ? has(Structure::st3)
                      : kind.member == &Parts::backup_software
                          ? has(Structure::st2) || has(Structure::st3)
                          : true;
  const std::string key = fmt::format("{}{}", kind.name, suffix);
  return needed ? table.at(key, example) : table.find(key);
}

std::optional<study::Value> first_key_ending(const study::Table& table, std::string_view suffix) {
  for (const PartKind& kind : part_kinds) {
    if (auto value = table.find(fmt::format("{}{}", kind.name, suffix))) return value;
  }
  return std::nullopt;
}

double read_probability(const study::Value& value) {
  const double probability = value.probability();
  if (probability < least_probability) {
    value.refuse("this is a probability of working, and it is 0 or nearly so",
                 "give a value from 1e-100 to 1, such as 0.999");
  }
  return probability;
}

void check_ascending(const study::Value& range, const Comparison& comparison) {
  if (comparison.from > comparison.to) range.refuse("`from` is above `to`", "swap them");
}

void read_rates(const study::Table& table, const model::RunSettings& settings, Comparison& out) {
  Parts rates;
  for (const PartKind& kind : part_kinds) {
    const auto value = find_part(table, out, kind, "_rate", "\"1e-6 /h\"");
    if (!value) continue;
    rates.*kind.member = value->quantity(Dimension::rate);
    if (!is_usable_rate(rates.*kind.member)) {
      value->refuse("the rate is out of range", "give 0 /h, or from 1e-30 /h to 1e30 /h");
    }
  }
  out.rates = rates;
  out.reported_at = settings.mission_hours;
  out.to = settings.mission_hours.value_or(std::numeric_limits<double>::infinity());
  if (const auto range = table.find("time_range")) {
    const study::Table ends = range->table({"from", "to"});
    out.from = ends.get("from", "0 h").quantity(Dimension::duration);
    out.to = ends.at("to", "\"20000 h\"").positive(Dimension::duration);
    check_ascending(*range, out);
  }
}

void read_probabilities(const study::Table& table, const model::RunSettings& settings,
                        Comparison& out) {
  Parts probabilities{1, 1, 1, 1, 1};
  for (const PartKind& kind : part_kinds) {
    const auto value = find_part(table, out, kind, "_probability", "0.999");
    if (!value) continue;
    if (kind.member != &Parts::software) {
      probabilities.*kind.member = read_probability(*value);
    } else if (value->is_table()) {
      const study::Table ends = value->table({"from", "to"});
      out.from = read_probability(ends.at("from", "0.99"));
      out.to = read_probability(ends.get("to", "1"));
      check_ascending(*value, out);
    } else {
      out.from = out.to = read_probability(*value);
    }
  }
  probabilities.software = out.from;
  out.probabilities = probabilities;
  out.reported_at = out.from;
  if (!settings.mission_hours) return;
  Parts rates = hazards_of(probabilities);
  for (const PartKind& kind : part_kinds) {
    rates.*kind.member /= *settings.mission_hours;
    if (!is_usable_rate(rates.*kind.member)) {
      table.value().refuse("over this mission time the probabilities give rates out of range",
                           "change or remove run.mission");
    }
  }
  out.rates = rates;
}

void read_requirement(const study::Table& table, const model::RunSettings& settings,
                      Comparison& out) {
  const auto time = table.find("required_time");
  if (!time && !table.find("required_probability")) return;
  const study::Value probability = table.at("required_probability", "0.999");
  const auto at = time ? time->positive(Dimension::duration) : out.reported_at;
  if (!at) {
    probability.refuse("there is no time for it to hold at",
                       "add required_time = \"20000 h\", or a run.mission");
  }
  out.requirement = {read_probability(probability), *at,
                     time ? study::format_like(*at, Dimension::duration,
                                               "1 " + time->with_unit(Dimension::duration).unit)
                          : settings.mission_text};
}

}  // namespace

Parts Comparison::hazards_at(double at) const {
  if (!probabilities) return hazards_after(rates.value_or(Parts()), at);
  Parts there = *probabilities;
  there.software = at;
  return hazards_of(there);
}

Priorities Comparison::priorities() const {
  return probabilities ? Priorities::over_software(*probabilities)
                       : Priorities::over_time(rates.value_or(Parts()));
}

Comparison read_comparison(model::Input& input) {
  const study::Table table = input.model().table(
      {"structures", "hardware_rate", "software_rate", "backup_hardware_rate",
       "backup_software_rate", "diagnostics_rate", "hardware_probability", "software_probability",
       "backup_hardware_probability", "backup_software_probability", "diagnostics_probability",
       "time_range", "required_probability", "required_time"});
  Comparison comparison;
  comparison.structures = read_structures(table);
  if (const auto probability = first_key_ending(table, "_probability")) {
    if (const auto rate = first_key_ending(table, "_rate")) {
      probability->refuse("it cannot be mixed with " + rate->key(),
                          "give every part a rate, or every part a probability");
    }
    for (const char* key : {"time_range", "required_time"}) {
      if (const auto timed = table.find(key)) {
        timed->refuse("fixed probabilities do not change with time", "remove it, or give rates");
      }
    }
    read_probabilities(table, input.settings(), comparison);
  } else {
    read_rates(table, input.settings(), comparison);
  }
  read_requirement(table, input.settings(), comparison);
  return comparison;
}

}  // namespace upsetmc::rcpu
