#include "models/system/read/read.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "models/interface/changed_study.hpp"
#include "models/system/read/expression.hpp"
#include "models/system/read/maintenance.hpp"
#include "study/key_path.hpp"

namespace upsetmc::system {
namespace {

using study::Dimension;

void check_name(const std::string& name, const study::Value& value) {
  if (name.empty() || name.find(Element::unnamed) != std::string::npos) {
    value.refuse("the name is empty or holds a NUL character", "rename it");
  }
}

std::vector<std::pair<std::string, study::Value>> named_entries(const study::Table& table,
                                                                std::string_view key) {
  const auto value = table.find(key);
  if (!value) return {};
  auto entries = value->entries();
  for (const auto& [name, entry] : entries) check_name(name, entry);
  return entries;
}

/// From a table of tables, a list of tables or a CSV file.
std::vector<std::pair<std::string, study::Table>> component_tables(const study::Value& components) {
  const study::Names keys{"name",
                          "rate",
                          "part",
                          "implementation",
                          "memory",
                          "set",
                          "weibull",
                          "erlang",
                          "lognormal",
                          "repair_time",
                          "fixed_repair_time",
                          "test_interval",
                          "first_test",
                          "stagger",
                          "diagnostic_coverage",
                          "dormancy",
                          "coverage"};
  std::vector<std::pair<std::string, study::Table>> tables;
  if (components.names_csv() || !components.is_table()) {
    for (const study::Table& row : components.rows(keys)) {
      tables.emplace_back(row.at("name", "\"pump\"").text(), row);
    }
    return tables;
  }
  // Through rows(), each name would be listed among the settings as well.
  for (const auto& [name, value] : components.entries()) {
    if (const auto again = tables.emplace_back(name, value.table(keys)).second.find("name")) {
      again->refuse("the component is named by its key already", "remove name");
    }
  }
  return tables;
}

/// A change for each single value below a table.
void add_changes_below(const std::string& key, const study::Value& table,
                       std::vector<model::StudyChange>& changes) {
  for (const auto& [name, value] : table.entries()) {
    const std::string below = key + "." + study::write_key_path({name});
    if (value.is_table()) {
      add_changes_below(below, value, changes);
    } else {
      changes.push_back({below + "=" + value.text(), value});
    }
  }
}

class DraftReader {
 public:
  DraftReader(const study::Table& table, model::Input& input) : table_(table), input_(input) {}

  Draft read() {
    const study::Value works = table_.at("works", "\"voter and atleast(2, a, b, c)\"");
    const std::string expression = works.text();
    const study::Value components = table_.at("components", "{ a = { rate = \"1e-5 /h\" } }");
    for (const auto& [name, component] : component_tables(components)) {
      check_name(name, component.value());
      add_component(name, component);
    }
    for (const auto& [name, value] : named_entries(table_, "common_causes")) {
      add_common_cause(name, value);
    }
    Structures structures(draft_);
    for (const auto& [name, value] : named_entries(table_, "subsystems")) {
      structures.define(name, value.text(), value.key(), value.origin());
    }
    structures.define_top(expression, works.key(), works.origin());
    warn_of_idle_dormancy();
    return std::move(draft_);
  }

 private:
  /// An element's place in the draft, and its rate before any common cause took from it.
  using Share = std::pair<std::size_t, double>;

  /// The study that `path` names, changed by `[system.KIND]` and then by the component's `set`.
  model::IncludedStudy include(const study::Value& path, const study::Table& component,
                               const std::string& kind) {
    std::vector<model::StudyChange> changes;
    if (const auto shared = table_.find(kind)) add_changes_below(kind, *shared, changes);
    const std::size_t shared_count = changes.size();
    model::add_listed_changes(component, changes);
    model::IncludedStudy included = model::include_changed(input_, path, changes);
    // Read again as what the study took them for, they can be swept over a range and solved for.
    for (const model::StudyChange& change : std::span(changes).first(shared_count)) {
      for (const study::Reading& reading : included.readings) {
        if (reading.dimension &&
            ascii_lower("system." + reading.key) == ascii_lower(change.source.key())) {
          change.source.quantity(*reading.dimension);
        }
      }
    }
    return included;
  }

  double part_rate(const study::Value& path, const study::Table& component) {
    const model::IncludedStudy study = include(path, component, "fit");
    const auto rates = study.read({})->part_rates();
    if (rates.empty())
      path.refuse("a [" + study.kind + "] study has no part", "name a [fit] study");
    std::vector<std::string> names;
    names.reserve(rates.size());
    for (const auto& [name, rate] : rates) names.push_back(name);
    std::size_t index = 0;
    if (rates.size() > 1 || component.find("implementation")) {
      const study::Value chosen = component.at("implementation", in_quotes(names[0]));
      index = static_cast<std::size_t>(std::ranges::find(names, chosen.text()) - names.begin());
      if (index == names.size()) {
        chosen.refuse("the study has no implementation " + in_quotes(chosen.text()),
                      "choose " + printable(listed(names, "or")));
      }
    }
    const std::string memory_key = "fit.implementations." + names[index] + ".memory";
    if (std::ranges::any_of(study.readings, [&](const study::Reading& reading) {
          return reading.key == memory_key;
        })) {
      input_.warn(path.origin(), path.key() + " is the logic of " + in_quotes(names[index]) +
                                     " alone; its memory counts only as a component of its own");
    }
    return rates[index].second;
  }

  std::shared_ptr<const model::Case> memory(const study::Value& path,
                                            const study::Table& component) {
    for (const std::string_view key :
         {"repair_time", "fixed_repair_time", "test_interval", "diagnostic_coverage", "dormancy"}) {
      if (const auto value = component.find(key)) {
        value->refuse("cannot be solved exactly for a memory, whose lifetime is not exponential",
                      "remove it, or give the component a rate in place of the memory");
      }
    }
    const model::IncludedStudy study = include(path, component, "memory");
    if (!study.read({})->sampler()) {
      path.refuse("this [" + study.kind + "] study cannot stand for a memory",
                  "name a [memory] or [dram] study");
    }
    // Its cost must be forecast as it is sampled: by skip, up to this study's horizon.
    const double horizon = std::min(input_.settings().horizon_hours, 1e300);
    return study.read(std::array<std::string, 3>{"run.engine=skip",
                                                 fmt::format("run.horizon={} h", horizon),
                                                 fmt::format("run.mission={} h", horizon)});
  }

  void add_component(const std::string& name, const study::Table& table) {
    const study::Value& value = table.value();
    const auto rate = table.find("rate");
    const auto part = table.find("part");
    const auto memory_path = table.find("memory");
    const study::Names lifetimes{"rate", "part", "memory", "weibull", "erlang", "lognormal"};
    if (std::ranges::count_if(lifetimes, [&](auto key) { return table.find(key).has_value(); }) !=
        1) {
      value.refuse(
          "needs exactly one of rate, part and memory, or else weibull, erlang or lognormal",
          "write it like { rate = \"1e-5 /h\" }");
    }
    Element element{.name = name, .origin = value.origin()};
    Component& component = element.component;
    if (rate && !std::exchange(saw_rate_, true)) draft_.rate_pattern = rate->text();
    if (rate) component.rate = rate->quantity(Dimension::rate);
    if (part) component.rate = part_rate(*part, table);
    if (memory_path) element.external = memory(*memory_path, table);
    read_wear(table, component);
    read_repair(table, component);
    element.inspection = read_test(table, table_);
    if (const auto coverage = table.find("coverage")) component.coverage = coverage->probability();
    if (const auto dormancy = table.find("dormancy")) {
      if (dormancy->is_word("warm")) {
        dormancy->refuse(
            "a warm spare needs a number",
            "give the share of its rate at which it fails while it waits, such as 0.1");
      }
      if (dormancy->is_word("cold")) {
        component.dormancy = 0;
      } else if (!dormancy->is_word("hot")) {
        component.dormancy = dormancy->quantity(Dimension::number);
      }
      dormancies_.emplace_back(name, *dormancy);
    }
    const auto diagnostics = table.find("diagnostic_coverage");
    if (!diagnostics) {
      if (component.restorable() && table_.find("test_interval") && !table.find("test_interval")) {
        draft_.warnings.emplace_back(
            value.origin(),
            in_quotes(name) +
                " is repaired as soon as it fails, and system.test_interval does not apply to it; "
                "give it diagnostic_coverage = 0 if its failures stay hidden until a test, or "
                "test_interval = \"never\" if all are found at once");
      }
      components_.emplace(name, add(std::move(element)));
      return;
    }
    DiagnosedParts parts = split_by_diagnostics(element, *diagnostics);
    detected_.emplace(name, add(std::move(parts.detected)));
    components_.emplace(name, add(std::move(parts.hidden)));
    add(std::move(parts.either));
  }

  Share add(Element element) {
    draft_.elements.push_back(std::move(element));
    return {draft_.elements.size() - 1, draft_.elements.back().component.rate};
  }

  void add_common_cause(const std::string& name, const study::Value& value) {
    const study::Table table = value.table({"members", "beta", "beta_detected"});
    const study::Value beta = table.at("beta", "0.05");
    const study::Value members = table.at("members", R"(["a", "b"])");
    std::vector<Share> shares;
    std::vector<Share> detected;
    std::set<std::string> seen;
    for (const study::Value& member : members.list()) {
      const auto found = components_.find(member.text());
      if (found == components_.end()) {
        member.refuse(in_quotes(member.text()) + " is not a component",
                      "list names from [system.components]");
      }
      const Element& element = draft_.elements[found->second.first];
      if (element.external || element.component.ages() || element.component.phases > 1) {
        member.refuse(in_quotes(member.text()) + " has no constant rate for beta to share out",
                      "leave it out, and put a component for the cause in series");
      }
      if (!seen.insert(found->first).second) {
        member.refuse(in_quotes(member.text()) + " is listed twice", "list it once");
      }
      shares.push_back(found->second);
      if (detected_.contains(found->first)) detected.push_back(detected_.at(found->first));
    }
    if (shares.size() < 2) members.refuse("has fewer than two members", "list two or more");
    share_out({.name = name, .origin = value.origin()}, shares, beta);
    const auto beta_detected = table.find("beta_detected");
    if (beta_detected && detected.size() < 2) {
      beta_detected->refuse("fewer than two members have a diagnostic_coverage", "remove it");
    }
    if (beta_detected) {
      share_out({.name = name + " (detected)", .origin = value.origin()}, detected, *beta_detected);
    } else if (std::ranges::count_if(detected,
                                     [](const Share& share) { return share.second > 0; }) > 1) {
      input_.warn(beta.origin(), printable(beta.key()) +
                                     " applies to hidden failures only; give beta_detected for the "
                                     "detected ones, even if it is 0");
    }
  }

  /// The common cause takes the share beta of the lowest rate from each member, so that every
  /// member's total rate stays as it was given.
  void share_out(Element cause, const std::vector<Share>& members, const study::Value& beta) {
    cause.component.rate =
        beta.probability() * std::ranges::min(members, {}, &Share::second).second;
    for (const auto& [index, total] : members) {
      cause.refers_to.push_back(draft_.elements[index].name);
      double& own = draft_.elements[index].component.rate;
      own -= cause.component.rate;
      if (std::abs(own) < 1e-14 * total) own = 0;
      if (own >= 0) continue;
      beta.refuse("the common causes of " + in_quotes(draft_.elements[index].name) +
                      " add up to more than its rate",
                  "lower the betas");
    }
    add(std::move(cause));
  }

  void warn_of_idle_dormancy() {
    if (dormancies_.empty()) return;
    std::map<std::string_view, const Element*> gates;
    std::vector<std::string_view> open;
    for (const Element& element : draft_.elements) {
      if (element.role != Element::Role::gate) continue;
      gates.emplace(element.name, &element);
      if (element.kind != GateKind::spare) continue;
      open.insert(open.end(), element.refers_to.begin(), element.refers_to.end());
    }
    std::set<std::string_view> in_spares;
    while (!open.empty()) {
      const auto gate = gates.find(open.back());
      const bool added = in_spares.insert(open.back()).second;
      open.pop_back();
      if (!added || gate == gates.end()) continue;
      open.insert(open.end(), gate->second->refers_to.begin(), gate->second->refers_to.end());
    }
    for (const auto& [name, value] : dormancies_) {
      if (in_spares.contains(name)) continue;
      input_.warn(value.origin(), printable(value.key()) + " has no effect outside a spare(...)");
    }
  }

  const study::Table& table_;
  model::Input& input_;
  Draft draft_;
  bool saw_rate_ = false;
  std::map<std::string, Share> components_;  ///< Of one with diagnostics, its hidden failures.
  std::map<std::string, Share> detected_;
  std::vector<std::pair<std::string, study::Value>> dormancies_;
};

}  // namespace

Draft read_draft(const study::Table& table, model::Input& input) {
  return DraftReader(table, input).read();
}

}  // namespace upsetmc::system
