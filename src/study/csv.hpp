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
  std::vector<std::pair<Origin, std::string>> warnings;
  bool has_totals = false;  ///< Whether a row of totals was passed over.
};

struct CsvOptions {
  bool keep_totals = false;
  bool other_headings = true;  ///< Whether "Component" may head the column `name`, and so on.
};

/// Reads a CSV file as spreadsheets save it. The header is the row that names most of `columns`,
/// and it settles the delimiter.
CsvTable read_csv(const TextFile& file, std::span<const std::string> columns,
                  CsvOptions options = {});

}  // namespace upsetmc::study
