#pragma once

#include <string>
#include <vector>

#include "results/findings/table.hpp"
#include "study/quantity.hpp"

namespace upsetmc::model {

/// A result that `run.target` and `solve` can bound, and that `[uncertainty]` follows.
struct Measure {
  /// What a target may call it, in lower case: its name, then any synonyms.
  std::vector<std::string> names;
  /// The case's field that holds it: a plain number, which counts as exact, or an estimate.
  std::string field;
  std::string label;  ///< In a sentence, after "the": "mean unavailability".
  findings::Style style = findings::Style::plain;
  std::string unit;  ///< Shown after a value: "FIT". A bound may be written with it, or bare.
  /// A bound may also be any quantity of this dimension. One of the program's units for it is
  /// `per_program_unit` of the field's: 1e9 for a rate in FIT.
  study::Dimension dimension = study::Dimension::number;
  double per_program_unit = 1;
  bool is_probability = false;  ///< Whether a bound must lie between 0 and 1.
  bool needs_mission = false;   ///< Whether it refers to `run.mission`, which is then named too.
  bool more_is_better = false;
};

/// How a case's measures depart from a steady rise or fall with one key.
struct Irregularity {
  /// A sentence for the user, which gives the cause and any cure.
  std::string caution;
  /// In the program's unit for the key. A measure may jump or turn wherever the key is a simple
  /// fraction or multiple of one of these, so `solve` tries those values too. If none is given,
  /// `solve` states no limit.
  std::vector<double> periods;
};

}  // namespace upsetmc::model
