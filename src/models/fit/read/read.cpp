#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/fit/assessment.hpp"
#include "models/interface/changed_study.hpp"

namespace upsetmc::fit {
namespace {

using study::Dimension;
using study::Table;
using study::Value;

constexpr std::size_t most_implementations = 1000;
constexpr std::size_t most_memories = 16;  // Each pair has its crossovers sought.
constexpr std::size_t most_range_points = 1000;
constexpr double least_logic_fit = 1e-200;
constexpr double most_logic_fit = 1e200;
constexpr double coldest_plausible_junction = zero_celsius - 70;
constexpr double hottest_plausible_junction = zero_celsius + 200;

Device read_device(const Table& table) {
  return {.base_fit = table.at("base_rate", "\"10 FIT\"").positive(Dimension::rate) * hours_per_fit,
          .reference_kelvin =
              table.at("reference_temperature", "\"55 C\"").positive(Dimension::temperature),
          .activation_ev = table.at("activation_energy", "\"0.7 eV\"").quantity(Dimension::energy),
          .kelvin_per_watt =
              table.at("thermal_resistance", "\"40 K/W\"").quantity(Dimension::thermal_resistance),
          .logic_elements = table.at("logic_elements", "8000").count(1)};
}

std::vector<Phase> read_profile(const Value& profile, model::Input& input) {
  const std::vector<Table> rows = profile.rows({"ambient", "share", "duration", "powered"});
  const bool by_duration = !rows.empty() && rows.front().find("duration");
  std::vector<Phase> phases;
  double total = 0;
  for (const Table& row : rows) {
    if (const auto other = row.find(by_duration ? "share" : "duration")) {
      other->refuse("the profile mixes shares and durations", "use one of them throughout");
    }
    const auto powered = row.find("powered");
    phases.push_back({row.at("ambient", "\"85 C\"").positive(Dimension::temperature),
                      by_duration ? row.at("duration", "\"500 h\"").quantity(Dimension::duration)
                                  : row.at("share", "\"20%\"").probability(),
                      !powered || powered->flag()});
    total += phases.back().share;
  }
  if (total == 0 || std::isinf(total)) {
    profile.refuse("the phases must add up to a finite time above zero",
                   "write [{ ambient = \"85 C\", share = \"20%\" }, ...]");
  }
  if (!by_duration && std::abs(total - 1) > 1e-6) {
    input.warn(profile.origin(),
               fmt::format("the shares of {} sum to {}, not 1; they are taken as proportions",
                           profile.key(), readable_number(total, 7)));
  }
  for (Phase& phase : phases) phase.share /= total;
  return phases;
}

void read_temperatures(const Table& table, model::Input& input, Assessment& out) {
  if (const auto range = table.find("ambient_range")) {
    out.ambient_range = range->series(Dimension::temperature);
    std::ranges::sort(out.ambient_range);
    if (out.ambient_range.empty() || out.ambient_range.size() > most_range_points) {
      range->refuse(fmt::format("it has {} temperatures", out.ambient_range.size()),
                    fmt::format("give from 1 to {}", most_range_points));
    }
    if (out.ambient_range.front() == 0) range->refuse("it starts at 0 K", "start above it");
  }
  const auto ambient = table.find("ambient");
  const auto profile = table.find("profile");
  if (ambient && profile) ambient->refuse("a profile is given too", "keep one of the two");
  if (profile) {
    out.phases = read_profile(*profile, input);
  } else if (ambient) {
    out.phases = {{ambient->positive(Dimension::temperature)}};
  } else if (!out.ambient_range.empty()) {
    out.phases = {{out.ambient_range.back()}};
    out.at_top_of_range = true;
  } else {
    table.value().refuse("no ambient temperature is given",
                         "add ambient = \"85 C\", a profile or an ambient_range");
  }
}

std::optional<ProtectedMemory> read_memory(const Table& row, const Table& table,
                                           model::Input& input) {
  const auto path = row.find("memory");
  if (!path) {
    if (const auto changes = row.find("set")) {
      changes->refuse("there is no memory to change", "add memory = \"memory.toml\"");
    }
    return std::nullopt;
  }
  const std::optional<double> mission = input.settings().mission_hours;
  if (!mission) {
    path->refuse("a memory's FIT depends on the mission time",
                 "add mission = \"15 years\" under [run]");
  }
  std::vector<model::StudyChange> changes;
  model::add_listed_changes(row, changes);
  if (const auto rate = table.find("upset_rate")) {
    const double per_hour = rate->quantity(Dimension::upset_rate);
    changes.push_back(
        {"memory.upset_rate=" + study::format_quantity(per_hour, Dimension::upset_rate, 17),
         *rate});
  }
  if (const auto size = table.find("memory_size")) {
    changes.push_back(
        {fmt::format("memory.size={:.0f} bits", size->positive(Dimension::size)), *size});
  }
  return ProtectedMemory(model::include_changed(input, *path, changes), mission.value_or(0), *path);
}

double read_watts(const Table& row, const Table& table) {
  const Value power = row.at("power", "\"570 mW\"");
  const double measured = power.quantity(Dimension::power);
  const auto baseline = table.find("baseline_power");
  const double watts = measured - (baseline ? baseline->quantity(Dimension::power) : 0);
  if (watts < -1e-12 * measured) {
    power.refuse("it is below baseline_power", "give the measured power, baseline included");
  }
  return std::max(watts, 0.0);
}

/// Refuses a rate that leaves a double's range, and warns of one that is far extrapolated.
void check_derating(const Assessment& assessment, const Implementation& one, const Value& row,
                    model::Input& input) {
  std::vector<Phase> phases = assessment.phases;
  for (const double ambient : assessment.ambient_range) phases.push_back({ambient});
  std::optional<double> implausible;
  for (Phase& phase : phases) {
    phase.share = 1;
    const Derating derating = derate(assessment.device, one.elements, one.watts, {&phase, 1});
    const double junction = derating.junction_kelvin;
    if (!(derating.logic_fit >= least_logic_fit && derating.logic_fit <= most_logic_fit) ||
        std::isinf(junction)) {
      row.refuse(fmt::format("at a junction temperature of {} K its rate is outside {} to {} FIT",
                             readable_number(junction), readable_number(least_logic_fit),
                             readable_number(most_logic_fit)),
                 "check the temperatures, the power and the activation energy");
    }
    if (junction < coldest_plausible_junction || junction > hottest_plausible_junction) {
      implausible = junction;
    }
  }
  if (implausible) {
    input.warn(
        row.origin(),
        fmt::format("the junction of {} is {}, where a datasheet's Arrhenius law is unlikely "
                    "to hold; check the units of the temperatures and the power",
                    in_quotes(one.name),
                    *implausible < zero_celsius ? "below -70 °C" : "above 200 °C"));
  }
}

void read_implementations(const Table& table, model::Input& input, Assessment& out) {
  const Value all =
      table.at("implementations", "{ Hamming = { elements = 45, power = \"570 mW\" } }");
  const std::vector<Table> rows = all.rows({"name", "elements", "power", "memory", "set"});
  if (rows.empty() || rows.size() > most_implementations) {
    all.refuse(fmt::format("there are {}", rows.size()),
               fmt::format("give from 1 to {} implementations", most_implementations));
  }
  std::vector<std::string> without_memory;
  for (const Table& row : rows) {
    const Value name = row.at("name", "\"Hamming\"");
    Implementation one{name.text(), row.at("elements", "45").count(1, out.device.logic_elements),
                       read_watts(row, table), read_memory(row, table, input)};
    if (std::ranges::count(out.implementations, one.name, &Implementation::name) > 0) {
      name.refuse(in_quotes(one.name) + " is listed twice",
                  "give each implementation its own name");
    }
    check_derating(out, one, row.value(), input);
    if (!one.memory) without_memory.push_back(in_quotes(one.name));
    out.implementations.push_back(std::move(one));
    if (out.implementations.size() - without_memory.size() > most_memories) {
      row.value().refuse(fmt::format("more than {} implementations name a memory", most_memories),
                         "split the study");
    }
  }
  if (!without_memory.empty() && without_memory.size() < rows.size()) {
    input.warn(all.origin(), fmt::format("no memory is named for {}, which the ranking therefore "
                                         "favours; name one for every implementation",
                                         listed(without_memory)));
  }
}

std::size_t implementation_named(const Value& value, const Assessment& assessment) {
  const std::string name = value.text();
  std::vector<std::string> names;
  for (const Implementation& one : assessment.implementations) {
    if (one.name == name) return names.size();
    names.push_back(one.name);
  }
  value.refuse(in_quotes(name) + " is not an implementation", "name " + listed(names, "or"));
}

std::vector<std::string> read_assumed(const Value& list) {
  const study::Names inputs{"base_rate",
                            "reference_temperature",
                            "activation_energy",
                            "thermal_resistance",
                            "logic_elements",
                            "baseline_power",
                            "ambient",
                            "profile",
                            "elements",
                            "power",
                            "memory"};
  std::vector<std::string> keys;
  for (const Value& item : list.list()) keys.emplace_back(inputs.begin()[item.choice(inputs)]);
  return keys;
}

}  // namespace

Assessment read_assessment(model::Input& input) {
  const Table table = input.model().table(
      {"base_rate", "reference_temperature", "activation_energy", "thermal_resistance",
       "logic_elements", "baseline_power", "ambient", "profile", "ambient_range", "implementations",
       "upset_rate", "memory_size", "relative_to", "select", "assumed"});
  if (const auto horizon = input.run().find("horizon"); horizon && input.run().find("mission")) {
    input.warn(horizon->origin(), "run.horizon has no effect: [fit] simulates nothing");
  }
  Assessment out;
  out.device = read_device(table);
  read_temperatures(table, input, out);
  read_implementations(table, input, out);
  if (const auto name = table.find("relative_to")) {
    out.relative_to = implementation_named(*name, out);
  }
  if (const auto name = table.find("select")) out.selected = implementation_named(*name, out);
  if (const auto list = table.find("assumed")) out.assumed = read_assumed(*list);
  return out;
}

}  // namespace upsetmc::fit
