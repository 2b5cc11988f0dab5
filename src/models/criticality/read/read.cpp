#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>

#include "base/text.hpp"
#include "models/criticality/design.hpp"

namespace upsetmc::criticality {
namespace {

using study::Dimension;
using study::Table;
using study::Value;

constexpr std::size_t most_components = 100'000;
constexpr std::uint64_t most_repeats = 1'000'000'000'000;
constexpr double largest_given = 1e100;  // So that no sum or product of a few of them overflows.

/// The FMEA terms for ranks 1 to 10.
constexpr std::array<std::string_view, 10> severity_words{
    "no effect",   "very minor", "minor",   "low",     "moderate",
    "significant", "major",      "extreme", "serious", "hazardous"};

double read_severity(const Value& value) {
  try {
    return static_cast<double>(value.count(1, severity_words.size()));
  } catch (const InputError&) {
    for (std::size_t i = 0; i < severity_words.size(); ++i) {
      if (value.is_word(severity_words[i])) return static_cast<double>(i + 1);
    }
  }
  const std::vector<std::string> words(severity_words.begin(), severity_words.end());
  value.refuse(in_quotes(value.text()) + " is not a severity",
               "write a whole number from 1 to 10, or its word: " + listed(words, "or"));
}

double read_bounded(const Value& value, Dimension dimension = Dimension::number) {
  const double number = value.quantity(dimension);
  if (number > largest_given) value.refuse("it is above 1e100", "scale the values down");
  return number;
}

std::optional<double> given_number(const Table& row, std::string_view key) {
  const auto value = row.find(key);
  return value ? std::optional(read_bounded(*value)) : std::nullopt;
}

bool is_environment(std::string_view name) {
  const std::string lower = ascii_lower(name);
  return lower == "env" || lower == "environment";
}

/// The names of the components, or of the scenarios.
class Roster {
 public:
  explicit Roster(std::string noun) : noun_(std::move(noun)) {}

  std::string add(const Value& value) {
    std::string name = value.text();
    if (!places_.emplace(name, names_.size()).second) {
      value.refuse(in_quotes(name) + " is listed twice", "give each " + noun_ + " its own name");
    }
    return names_.emplace_back(std::move(name));
  }

  std::size_t place(const std::string& name, const Value& at) const {
    if (const auto found = places_.find(name); found != places_.end()) return found->second;
    const std::optional<std::string> guess = nearest(name, names_);
    at.refuse(in_quotes(name) + " is not a " + noun_,
              fmt::format("add it to the {}s{}", noun_,
                          guess ? ", or did you mean " + in_quotes(*guess) + "?" : ""));
  }
  bool has(const Value& name) const { return places_.contains(name.text()); }
  std::size_t place(const Value& name) const { return place(name.text(), name); }

 private:
  std::string noun_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, std::size_t> places_;
};

/// Refuses a row that has more than one of `keys`.
void at_most_one_of(const Table& row, study::Names keys) {
  std::string_view seen;
  for (const std::string_view key : keys) {
    const auto value = row.find(key);
    if (!value) continue;
    if (!seen.empty()) value->refuse(fmt::format("{} is given too", seen), "keep one of the two");
    seen = key;
  }
}

std::optional<double> read_error_ratio(const Table& row) {
  at_most_one_of(row, {"error_ratio", "errors"});
  at_most_one_of(row, {"error_ratio", "faults"});
  if (const auto ratio = row.find("error_ratio")) return ratio->probability();
  if (!row.find("errors") && !row.find("faults")) return std::nullopt;
  const std::uint64_t faults = row.at("faults", "10").count(1);
  return static_cast<double>(row.at("errors", "4").count(0, faults)) / static_cast<double>(faults);
}

Component read_component(const Table& row, Roster& roster) {
  const Value name = row.at("name", "\"Car\"");
  Component one{roster.add(name), row.value().origin()};
  if (is_environment(one.name)) name.refuse("this name stands for the environment", "use another");
  at_most_one_of(row, {"time", "state_durations", "time_share"});
  for (const std::string_view key : {"time", "state_durations"}) {
    const auto given = row.find(key);
    if (!given) continue;
    double hours = 0;
    for (const Value& part : given->list()) hours += read_bounded(part, Dimension::duration);
    one.hours = hours;
  }
  if (const auto share = row.find("time_share")) one.time_share = share->probability();
  if (const auto severity = row.find("severity")) one.severity = read_severity(*severity);
  one.tmio = given_number(row, "tmio");
  one.complexity = given_number(row, "complexity");
  one.impact = given_number(row, "impact");
  one.propagation = given_number(row, "propagation");
  one.static_complexity = given_number(row, "static_complexity");
  one.error_ratio = read_error_ratio(row);
  return one;
}

/// Adds up a log of state durations, in which a component has any number of rows.
void read_states(const Value& log, const Roster& roster, std::vector<Component>& components) {
  ByComponent<double> totals;
  for (const Table& row : log.rows({"component", "state", "duration"})) {
    const Value name = row.at("component", "\"Car\"");
    const std::size_t place = roster.place(name);
    if (components[place].hours || components[place].time_share) {
      name.refuse("this component's time is given among the components too", "keep one of the two");
    }
    if (const auto state = row.find("state")) state->text();  // A label for the log's readers.
    totals[place] += read_bounded(row.at("duration", "\"12 ms\""), Dimension::duration);
  }
  for (const auto& [place, hours] : totals) components[place].hours = hours;
}

std::vector<Component> read_components(const Table& table, Roster& roster) {
  const Value all = table.at("components", "{ Car = { time = \"31 s\", severity = 9 } }");
  const std::vector<Table> rows =
      all.rows({"name", "time", "state_durations", "severity", "time_share", "tmio", "complexity",
                "impact", "propagation", "static_complexity", "error_ratio", "errors", "faults"});
  if (rows.empty() || rows.size() > most_components) {
    all.refuse(fmt::format("there are {}", readable_count(rows.size())),
               fmt::format("give from 1 to {} components", readable_count(most_components)));
  }
  std::vector<Component> components;
  components.reserve(rows.size());
  for (const Table& row : rows) components.push_back(read_component(row, roster));
  if (const auto log = table.find("states")) read_states(*log, roster, components);

  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Component& one = components[i];
    if (one.impact) continue;
    if (!one.severity) {
      rows[i].value().refuse(in_quotes(one.name) + " has no severity",
                             "add severity = 7, or give its impact");
    }
    if (!one.hours && !one.time_share && !one.complexity) {
      rows[i].value().refuse(in_quotes(one.name) + " has no execution time",
                             "add time = \"47 ms\", state_durations, time_share or complexity");
    }
  }
  return components;
}

void add_message(const Table& row, const Roster& roster, Scenario& scenario) {
  const auto end = [&](std::string_view key) -> std::optional<std::size_t> {
    const Value name = row.at(key, "\"Car\"");
    if (is_environment(name.text())) return std::nullopt;
    return roster.place(name);
  };
  const auto from = end("from");
  const auto to = end("to");
  const auto severity = row.find("severity");
  const auto repeats = row.find("repeats");
  if (const auto name = row.find("name")) name->text();  // A label for the study's readers.
  const Message message{from.value_or(0), to.value_or(0), severity ? read_severity(*severity) : 0,
                        repeats ? static_cast<double>(repeats->count(1, most_repeats)) : 1};
  if (!from || !to) return;
  if (!scenario.messages.empty() && scenario.has_severities() != severity.has_value()) {
    row.value().refuse(
        fmt::format("only some messages of {} have a severity", in_quotes(scenario.name)),
        "give one for each message between components");
  }
  scenario.messages.push_back(message);
}

/// `{ Car = 0.64 }`, or rows with the columns "component" and `key`.
ByComponent<double> read_by_component(const Table& scenario, std::string_view key,
                                      const Roster& roster) {
  ByComponent<double> numbers;
  const auto given = scenario.find(key);
  if (!given) return numbers;
  const auto add = [&](std::size_t place, const Value& value) {
    if (!numbers.emplace(place, key == "mio" ? value.probability() : read_bounded(value)).second) {
      value.refuse("this component is listed twice", "keep one of the rows");
    }
  };
  if (given->is_table() && !given->names_csv()) {
    for (const auto& [name, value] : given->entries()) add(roster.place(name, value), value);
    return numbers;
  }
  for (const Table& row : given->rows({"component", key})) {
    add(roster.place(row.at("component", "\"Car\"")), row.at(key, "0.5"));
  }
  return numbers;
}

/// Every scenario has a probability, or every one a weight, or all are equally likely.
void read_weights(const Value& all, const std::vector<Table>& rows, model::Input& input,
                  std::vector<Scenario>& scenarios) {
  const auto any_has = [&](std::string_view key) {
    return std::ranges::any_of(rows, [&](const Table& row) { return row.find(key).has_value(); });
  };
  const bool by_probability = any_has("probability");
  const bool by_weight = any_has("weight");
  if (by_probability && by_weight) {
    all.refuse("they mix probabilities and weights", "use one of them throughout");
  }
  double total = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (by_probability) scenarios[i].weight = rows[i].at("probability", "0.5").probability();
    if (by_weight) scenarios[i].weight = read_bounded(rows[i].at("weight", "1"));
    total += scenarios[i].weight;
  }
  if (by_probability && std::abs(total - 1) > 1e-6) {
    input.warn(all.origin(),
               fmt::format("the scenario probabilities sum to {}, not 1, and are used as they are; "
                           "call them weight if that is meant",
                           readable_number(total, 7)));
  }
}

std::vector<Scenario> read_scenarios(const Table& table, const Roster& components,
                                     model::Input& input) {
  const auto all = table.find("scenarios");
  const std::vector<Table> rows =
      all ? all->rows({"name", "probability", "weight", "loops", "messages", "mio", "consequence"})
          : std::vector<Table>();
  Roster roster("scenario");
  std::vector<Scenario> scenarios;
  std::vector<bool> has_messages;
  for (const Table& row : rows) {
    Scenario& one = scenarios.emplace_back(Scenario{roster.add(row.at("name", "\"Arrival\""))});
    if (const auto loops = row.find("loops")) {
      one.loops = static_cast<double>(loops->count(1, most_repeats));
    }
    one.given_mio = read_by_component(row, "mio", components);
    one.given_consequence = read_by_component(row, "consequence", components);
    has_messages.push_back(false);
    if (const auto messages = row.find("messages")) {
      for (const Table& message : messages->rows({"name", "from", "to", "severity", "repeats"})) {
        add_message(message, components, one);
        has_messages.back() = true;
      }
    }
  }
  if (const auto messages = table.find("messages")) {
    const std::vector<Table> sent =
        messages->rows({"name", "scenario", "from", "to", "severity", "repeats"});
    const bool named = std::ranges::any_of(
        sent, [](const Table& row) { return row.find("scenario").has_value(); });
    for (const Table& message : sent) {
      // Without a table of scenarios, the messages name them, or all belong to one.
      const Value name = all || named ? message.at("scenario", "\"Arrival\"")
                                      : message.get("scenario", "all messages");
      if (!all && !roster.has(name)) {
        scenarios.push_back({roster.add(name)});
        has_messages.push_back(true);
      }
      const std::size_t place = roster.place(name);
      if (all && rows[place].find("messages")) {
        name.refuse("this scenario has messages of its own too", "keep them in one place");
      }
      add_message(message, components, scenarios[place]);
      has_messages[place] = true;
    }
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Scenario& one = scenarios[i];
    if (has_messages[i] || !one.given_mio.empty() || !one.given_consequence.empty()) continue;
    rows[i].value().refuse(
        in_quotes(one.name) + " has no messages",
        R"(add messages = [{ from = "A", to = "B", severity = 5 }], or its mio)");
  }
  for (Scenario& one : scenarios) one.weight = 1 / static_cast<double>(scenarios.size());
  if (all) read_weights(*all, rows, input, scenarios);
  return scenarios;
}

}  // namespace

Design read_design(const Table& table, model::Input& input) {
  Design design;
  Roster roster("component");
  design.components = read_components(table, roster);
  design.scenarios = read_scenarios(table, roster, input);
  design.with_propagation = table.get("with_propagation", "true").flag();
  if (design.with_propagation) {
    const Value scale = table.get("propagation_scale", "10");
    if (!scale.is_word("none")) design.propagation_scale = scale.positive(Dimension::number);
  }
  return design;
}

}  // namespace upsetmc::criticality
