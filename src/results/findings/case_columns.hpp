#pragma once

#include <functional>
#include <string>
#include <vector>

#include "results/findings/summary.hpp"

namespace upsetmc::findings {

/// One column of the table that has a row for each case.
struct CaseColumn {
  std::string name;
  std::string unit;  ///< Of a swept quantity that is given as numbers; empty otherwise.
  std::function<Datum(const CaseSummary&)> cell;  ///< Null where a case has no such value.
};

/// How the columns give a swept key whose values are all numbers or quantities.
enum class SweptNumbers {
  /// As CSV does: `parameters.KEY` is text, and `parameter_values.KEY.value` and `.unit` come last.
  at_the_end,
  /// `parameters.KEY` is a number in the column's unit.
  in_place,
};

/// The name, the swept keys, the first release's fields, `partial` if the summary is, and then the
/// newer fields. Within each group the order is that in which the cases first set them.
std::vector<CaseColumn> case_columns(const Summary& summary, SweptNumbers swept_numbers);

}  // namespace upsetmc::findings
