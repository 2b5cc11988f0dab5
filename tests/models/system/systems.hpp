#pragma once

#include <catch2/catch.hpp>
#include <map>
#include <string>
#include <vector>

#include "models/system/model_kind.hpp"
#include "results/findings/wording.hpp"
#include "support/studies.hpp"

namespace upsetmc::system::test {

using Changes = std::vector<std::string>;

/// `components` is the text of [system.components], and of any table after it.
inline std::string study_of(const std::string& works, const std::string& components) {
  return "[system]\nworks = \"" + works + "\"\n[system.components]\n" + components;
}

inline model::Plan system_plan(const std::string& study, const Changes& changes = {}) {
  return testing::read_study(study, {model_kind()}, changes);
}

inline model::Plan tree_plan(const std::string& galileo, const Changes& changes = {}) {
  return testing::read_study("[system]\nfile = \"t.dft\"", {model_kind()}, changes,
                             {{"t.dft", galileo}});
}

inline std::shared_ptr<const model::LifetimeCurve> curve_of(const model::Plan& plan) {
  const model::Exact exact = plan.cases()[0].model->exact();
  INFO(exact.why_none);
  REQUIRE(exact.curve);
  return exact.curve;
}

/// One numeric column of the `components` table, by component; -1 for null.
inline std::map<std::string, double> column_of(const model::Plan& plan, const std::string& key,
                                               const kernels::Tally* tally = nullptr) {
  const findings::Table table = testing::describe(plan, 0, tally).tables.at(0);
  std::size_t column = 0;
  while (table.columns.at(column).key != key) ++column;
  std::map<std::string, double> values;
  for (const auto& row : table.rows) {
    values[std::get<std::string>(row[0])] = findings::as_number(row[column]).value_or(-1);
  }
  return values;
}

/// The fields that the model itself sets, without the work of a lifetime's curve.
inline findings::Record fields_of(const model::Plan& plan, const kernels::Tally* tally = nullptr) {
  const model::PlannedCase& planned = plan.cases()[0];
  findings::Findings out;
  planned.model->describe({planned.settings, tally, nullptr, false}, out);
  return out.fields;
}

inline double exact_of(const model::Plan& plan, const std::string& field) {
  return fields_of(plan).number(field + ".exact").value_or(-1);
}

/// Whether the interval holds the value, to within rounding.
inline bool covers(const findings::Known& simulated, double value) {
  UNSCOPED_INFO(simulated.low.value_or(-1)
                << " to " << simulated.high.value_or(-1) << " for " << value);
  return simulated.low <= value + 1e-12 && simulated.high >= value - 1e-12;
}

inline Approx close_to(double value, double relative = 1e-10) {
  return Approx(value).epsilon(relative).scale(0);
}

/// "u0 = { ... }" to "u(count - 1)", and the names joined.
inline std::pair<std::string, std::string> many(int count, const std::string& joint,
                                                const std::string& keys) {
  std::string names;
  std::string components;
  for (int i = 0; i < count; ++i) {
    const std::string name = "u" + std::to_string(i);
    names.append(i == 0 ? "" : joint).append(name);
    components.append(name).append(" = { ").append(keys).append(" }\n");
  }
  return {names, components};
}

}  // namespace upsetmc::system::test
