#pragma once

#include <cstddef>
#include <iosfwd>
#include <string>

#include "results/findings/summary.hpp"

namespace upsetmc::report {

enum class Format { text, json, csv, html };

struct Options {
  Format format = Format::text;
  std::size_t width = 100;  ///< Of the terminal, for text.
  /// For CSV: the key of a table to write in place of the row for each case.
  std::string table;
  bool details = false;  ///< Whether text shows all that the page does.
};

/// Writes the summary. Throws InputError, before any output, if `options.table` names no table.
void write(const findings::Summary& summary, const Options& options, std::ostream& out);

}  // namespace upsetmc::report
