#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/radiation/design.hpp"
#include "study/value.hpp"

namespace upsetmc::radiation {

/// The rows of a spectrum's file, in the program's units. One of the two fluxes may be empty.
struct SpectrumTable {
  std::vector<double> x;
  std::vector<double> integral;
  std::vector<double> differential;
  std::vector<std::size_t> lines;
  std::string form;  ///< As in SpectrumFile, like the next two.
  std::optional<bool> has_hydrogen;
  bool unshielded = false;
};

inline constexpr std::size_t most_spectrum_rows = 100'000;

/// Reads the file that `path` names: one of CREME96's, SPENVIS's three columns, or a CSV table.
SpectrumTable read_spectrum_table(const study::Value& path, const Particle& particle);

}  // namespace upsetmc::radiation
