#include "results/findings/case_columns.hpp"

#include <algorithm>
#include <unordered_set>

namespace upsetmc::findings {
namespace {

struct SweptKey {
  std::string key;
  std::optional<std::string> unit;  ///< Set if any of its values is a number.
  bool all_numbers_alike = true;    ///< Whether every value is a number in that unit.
};

std::vector<SweptKey> swept_keys(const Summary& summary) {
  std::vector<SweptKey> keys;
  for (const CaseSummary& one : summary.cases) {
    for (const Parameter& parameter : one.parameters) {
      auto swept = std::ranges::find(keys, parameter.key, &SweptKey::key);
      if (swept == keys.end()) swept = keys.insert(swept, {parameter.key});
      if (parameter.number && !swept->unit) swept->unit = parameter.unit;
      if (!parameter.number || parameter.unit != swept->unit) swept->all_numbers_alike = false;
    }
  }
  return keys;
}

template <class Part>
auto parameter_cell(const std::string& key, Part part) {
  return [key, part](const CaseSummary& one) {
    const auto parameter = std::ranges::find(one.parameters, key, &Parameter::key);
    return parameter == one.parameters.end() ? Datum() : part(*parameter);
  };
}

Datum text_of(const Parameter& parameter) { return parameter.text; }
Datum number_of(const Parameter& parameter) { return or_null(parameter.number); }
Datum unit_of(const Parameter& parameter) { return parameter.number ? parameter.unit : Datum(); }

void add_fields(const Summary& summary, Release release, std::vector<CaseColumn>& columns,
                std::unordered_set<std::string>& seen) {
  for (const CaseSummary& one : summary.cases) {
    for (const Record::Field& field : one.fields.fields()) {
      if (field.since != release || !seen.insert(field.key).second) continue;
      columns.push_back({field.key, "", [key = field.key](const CaseSummary& row) {
                           return row.fields.get(key);
                         }});
    }
  }
}

}  // namespace

std::vector<CaseColumn> case_columns(const Summary& summary, SweptNumbers swept_numbers) {
  std::vector<CaseColumn> columns{{"name", "", [](const CaseSummary& one) { return one.name; }}};
  const std::vector<SweptKey> keys = swept_keys(summary);
  for (const auto& [key, unit, all_numbers_alike] : keys) {
    const bool numeric = swept_numbers == SweptNumbers::in_place && all_numbers_alike;
    columns.push_back({"parameters." + key, numeric ? unit.value_or("") : "",
                       parameter_cell(key, numeric ? number_of : text_of)});
  }
  std::unordered_set<std::string> seen;
  add_fields(summary, Release::first, columns, seen);
  // CSV has no place for a notice, and any row may be read alone.
  if (!summary.partial.empty()) {
    columns.push_back({"partial", "", [](const CaseSummary&) { return true; }});
  }
  add_fields(summary, Release::second, columns, seen);
  for (const auto& [key, unit, all_numbers_alike] : keys) {
    if (!unit || (swept_numbers == SweptNumbers::in_place && all_numbers_alike)) continue;
    const std::string stem = "parameter_values." + key;
    columns.push_back({stem + ".value", "", parameter_cell(key, number_of)});
    columns.push_back({stem + ".unit", "", parameter_cell(key, unit_of)});
  }
  return columns;
}

}  // namespace upsetmc::findings
