#pragma once

#include <span>
#include <string>
#include <vector>

#include "study/files.hpp"
#include "study/node.hpp"

namespace upsetmc::study {

struct CsvTable {
  std::vector<NodePtr> rows;  ///< Each a table of its cells that are not empty.
  Origin header;
  std::vector<std::string> skipped;  ///< The headings that are nothing like a column's name.
};

/// Reads a CSV file as spreadsheets save it. The header is the row that names most of `columns`,
/// and it settles the delimiter.
CsvTable read_csv(const TextFile& file, std::span<const std::string> columns);

}  // namespace upsetmc::study
