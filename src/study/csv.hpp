#pragma once

#include <span>
#include <string>
#include <vector>

#include "study/files.hpp"
#include "study/node.hpp"

namespace upsetmc::study {

/// The rows of a CSV file as spreadsheets save it, each a table of its cells that are not empty.
/// The header is the row that names most of `columns`, and it settles the delimiter.
std::vector<NodePtr> read_csv(const TextFile& file, std::span<const std::string> columns);

}  // namespace upsetmc::study
