#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "results/findings/record.hpp"

namespace upsetmc::findings {

/// How a number is shown to people. JSON and CSV always carry the full value.
enum class Style {
  plain,     ///< Four significant figures; a count with separators; text as it is.
  precise,   ///< Nine significant figures, for probabilities close to 1.
  duration,  ///< Hours, shown in the unit that suits.
  percent,   ///< A fraction, shown as a percentage.
};

struct Column {
  std::string key;      ///< In JSON and CSV.
  std::string heading;  ///< In text and HTML.
  Style style = Style::plain;
};

struct Table {
  std::string key;  ///< Its member in JSON, an array of objects, and its name for `--table`.
  std::string title;
  std::vector<Column> columns;
  std::vector<std::vector<Datum>> rows;
  std::size_t rows_shown = 20;  ///< In text and HTML, which say how many more there are.
};

}  // namespace upsetmc::findings
