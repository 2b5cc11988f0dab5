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

/// Where people see a column or a table. JSON and CSV always carry it.
enum class Shown {
  always,
  in_details,  ///< On the page, and in text with `--details`.
  never,
};

struct Column {
  std::string key;      ///< In JSON and CSV.
  std::string heading;  ///< In text and HTML.
  Style style = Style::plain;
  Shown shown = Shown::always;
  Release since = Release::first;  ///< Of a table's column; a case's field carries its own.
  /// The fields, or the table's columns, that people see in this column's cells as its interval.
  std::string low_key;
  std::string high_key;

  /// For a key such as "share.estimate", whose interval is "share.low" to "share.high".
  Column with_interval() const;
  Column with_interval(std::string low, std::string high) const;
  Column in_details() const;
  Column added_in(Release release) const;

  bool operator==(const Column&) const = default;
};

struct Table {
  std::string key;  ///< Its member in JSON, an array of objects, and its name for `--table`.
  std::string title;
  std::vector<Column> columns;
  std::vector<std::vector<Datum>> rows;
  std::size_t rows_shown = 20;  ///< In text and HTML, which say how many more there are.
  Shown shown = Shown::always;
  std::size_t rows_in_brief = 10;  ///< The most in text without `--details`.

  bool operator==(const Table&) const = default;
};

}  // namespace upsetmc::findings
