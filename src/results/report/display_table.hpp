#pragma once

#include <cstddef>
#include <initializer_list>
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
/// Each of these is empty if nothing was simulated.
std::string interval_legend(const findings::Summary& summary);
std::string check_of(const findings::Summary& summary);

/// The settings, with the members of each inner table or list on one line.
findings::Pairs folded_settings(const findings::Pairs& understood);

/// A row for each case, or for `most` of them. The first column is the name.
DisplayTable table_of_cases(const findings::Summary& summary, std::size_t most, bool details);
/// A single case reads better downwards, as headings and values.
findings::Pairs pairs_of_only_case(const findings::Summary& summary, bool details);
/// Whether a table is meant to be read, and has rows.
bool is_displayed(const findings::Table& table, bool details);
DisplayTable display_of(const findings::Table& table, bool details);

using NoteKind = std::vector<std::string> findings::Findings::*;
using NoteKinds = std::initializer_list<NoteKind>;

/// The notes of the study and of its cases, each once, naming the cases unless it holds for all.
/// Past `fold_above`, notes that differ only in their figures are shown once and counted.
std::vector<std::string> gathered_notes(const findings::Summary& summary, NoteKinds kinds,
                                        std::size_t fold_above, std::size_t most);

}  // namespace upsetmc::report
