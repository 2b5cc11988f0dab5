#pragma once

#include <catch2/catch.hpp>
#include <string>
#include <vector>

#include "models/radiation/model_kind.hpp"
#include "support/studies.hpp"

namespace upsetmc::radiation {

inline const std::vector<model::ModelKind> kinds{model_kind()};

inline findings::Findings findings_of(const std::string& study,
                                      const std::vector<std::string>& overrides = {},
                                      study::Bundle files = {}) {
  return testing::describe(testing::read_study(study, kinds, overrides, std::move(files)));
}

inline double field_of(const findings::Findings& found,
                       const char* key = "upsets_per_bit_day.total") {
  return found.fields.number(key).value();
}

inline std::string cautions_of(const findings::Findings& found) {
  std::string all;
  for (const std::string& caution : found.cautions) all += caution + '\n';
  return all;
}

inline const std::string ion_study = R"([radiation.ions]
spectrum = "example:radiation/ion-spectrum.csv"
depth = "1 um"
weibull = { onset = "1.5 MeV cm2/mg", width = "18 MeV cm2/mg", shape = 1.4, saturation = "2 um2/bit" }
)";

using Catch::Contains;
using Catch::WithinRel;

}  // namespace upsetmc::radiation
