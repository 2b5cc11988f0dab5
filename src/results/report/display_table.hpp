#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "results/findings/summary.hpp"

namespace upsetmc::report {

/// A table as people see it, in text or HTML. All of its text is printable.
struct DisplayTable {
  struct Column {
    std::string heading;
    std::string group;  ///< Shared by columns that are read together, such as an interval's ends.
    bool numeric = false;
    std::vector<std::string> cells;
  };

  std::string title;
  std::vector<Column> columns;
  std::string footnote;  ///< What was left out, and how to get it.

  std::size_t rows() const { return columns.empty() ? 0 : columns.front().cells.size(); }
};

/// The study's title, or else its kind.
std::string title_of(const findings::Summary& summary);
std::string shown(const findings::Datum& datum, findings::Style style);

/// The settings, with the members of each inner table or list on one line.
findings::Pairs folded_settings(const findings::Pairs& understood);

/// A row for each case, or for `most` of them. The first column is the name.
DisplayTable table_of_cases(const findings::Summary& summary, std::size_t most);
/// A single case reads better downwards, as headings and values.
findings::Pairs pairs_of_only_case(const findings::Summary& summary);
/// The tables of the study, or of one case, that are meant to be read and have rows.
std::vector<DisplayTable> display_tables_of(const findings::Findings& found);
bool has_tables(const findings::Findings& found);

/// The notes of the study and of its cases, each once, naming the cases unless it holds for all.
/// Past `most`, notes that differ only in their figures are shown once and counted.
std::vector<std::string> gathered_notes(const findings::Summary& summary, std::size_t most);

}  // namespace upsetmc::report
