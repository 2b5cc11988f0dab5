#include "models/code/read/matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "base/text.hpp"
#include "kernels/code/linear_span.hpp"
#include "models/code/exact/patterns.hpp"

namespace upsetmc::code {
namespace {

constexpr std::size_t most_matrix_columns = 1U << 16U;

/// A spreadsheet's mark for a cell that went wrong starts with # too, and is no comment.
bool starts_comment(std::string_view rest) {
  for (const char* mark : {"#DIV/", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (rest.starts_with(mark)) return false;
  }
  return rest.starts_with('#') || rest.starts_with('%') || rest.starts_with("//");
}

/// The digits of a line, without what spreadsheets, MATLAB and NumPy put around them.
std::string row_digits(std::string_view line, const Origin& origin) {
  constexpr std::string_view decoration = " \t,;|[]\"";
  std::string digits;
  if (line.starts_with("sep=")) return digits;
  for (std::string_view rest = line;;) {
    rest.remove_prefix(std::min(rest.find_first_not_of(decoration), rest.size()));
    if (rest.empty() || starts_comment(rest)) return digits;
    const std::string_view entry = rest.substr(0, rest.find_first_of(decoration));
    const std::size_t run = std::min(entry.find_first_not_of("01"), entry.size());
    // A single digit may be written as 1. or 1.0 or 1.000e+00.
    std::string_view tail = entry.substr(run);
    if (run == 1 && tail.starts_with('.')) {
      tail.remove_prefix(std::min(tail.find_first_not_of('0', 1), tail.size()));
    }
    if (run == 1 && ascii_lower(tail) == "e+00") tail = {};
    if (run == 0 || !(tail.empty() || starts_comment(tail))) {
      throw InputError(origin, in_quotes(trimmed(line)) + " is no row of a parity-check matrix",
                       "write each row as 0s and 1s on a line, and start any other line with #");
    }
    digits += entry.substr(0, run);
    rest.remove_prefix(entry.size() - tail.size());
  }
}

/// Whether the sum of some rows is all ones, so that every codeword has an even weight.
bool checks_overall_parity(const kernels::code::Columns& columns) {
  // Writing each column in a basis of columns must take an odd number of them.
  std::vector<std::pair<std::uint64_t, bool>> basis;
  for (std::uint64_t column : columns) {
    bool odd = true;
    for (const auto& [member, member_odd] : basis) {
      if ((column ^ member) > column) continue;
      column ^= member;
      odd = odd != member_odd;
    }
    if (column != 0) basis.emplace_back(column, odd);
    if (column == 0 && odd) return false;
  }
  return true;
}

/// The first row, from 0, that is a sum of those above it; `rows` if there is none.
std::uint32_t first_dependent_row(const kernels::code::Columns& columns, std::uint32_t rows) {
  for (std::uint32_t row = 0; row < rows; ++row) {
    kernels::code::LinearSpan span;
    for (const std::uint64_t column : columns) {
      if (span.add(column << (63 - row)) && span.rank() > row) break;
    }
    if (span.rank() <= row) return row;
  }
  return rows;
}

}  // namespace

kernels::code::Code parse_matrix(const study::TextFile& file) {
  kernels::code::Columns columns;
  std::vector<std::size_t> row_lines;
  Origin origin{file.name};
  for (std::string_view rest = file.text; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    ++origin.line;
    const std::string digits = row_digits(line, origin);
    if (digits.empty()) continue;
    if (row_lines.size() == kernels::code::most_matrix_rows ||
        digits.size() > most_matrix_columns) {
      throw InputError(
          origin,
          fmt::format("the matrix passes the limit of {} rows and {} columns",
                      kernels::code::most_matrix_rows, readable_count(most_matrix_columns)),
          "give one row for each check bit, and one column for each bit of the word");
    }
    if (row_lines.empty()) columns.resize(digits.size());
    if (digits.size() != columns.size()) {
      throw InputError(origin,
                       fmt::format("this row has {} entries, and the first has {}", digits.size(),
                                   columns.size()),
                       "give each row on one line, with an entry for each bit of the word");
    }
    for (std::size_t bit = 0; bit < digits.size(); ++bit) {
      if (digits[bit] == '1') columns[bit] |= std::uint64_t{1} << row_lines.size();
    }
    row_lines.push_back(origin.line);
  }
  const auto rows = static_cast<std::uint32_t>(row_lines.size());
  if (rows >= columns.size()) {
    throw InputError(
        {file.name},
        fmt::format("a matrix of {} rows and {} columns leaves no data bit", rows, columns.size()),
        "give one row for each check bit, and one column for each bit of the word");
  }
  if (const std::uint32_t row = first_dependent_row(columns, rows); row < rows) {
    throw InputError({file.name, row_lines[row]},
                     "this row is zero or a sum of rows above it, so it checks nothing",
                     "correct it or remove it");
  }
  return {.family = kernels::code::Family::matrix,
          .data_bits = static_cast<std::uint32_t>(columns.size()) - rows,
          .check_bits = rows,
          .has_parity = checks_overall_parity(columns),
          .matrix = std::make_shared<const kernels::code::Columns>(std::move(columns))};
}

LightCodeword lightest_codeword(const kernels::code::Columns& columns) {
  constexpr double most_stored = 3e6, most_tried = 5e6;
  const auto bits = static_cast<std::uint32_t>(columns.size());
  const bool even = checks_overall_parity(columns);
  PatternWalk walk(columns, 1);
  // A codeword of the least weight is two halves with one syndrome.
  std::vector<std::uint64_t> halves = {0};
  for (LightCodeword found;; ++found.distance) {
    const std::uint32_t half = found.distance / 2;
    std::uint64_t shared = 0;
    if (found.distance % 2 == 0) {
      if (ways_to_choose(bits, half) > most_stored) return found;
      halves.clear();
      walk.find(half, 0, bits, [&](std::uint64_t syndrome) {
        halves.push_back(syndrome);
        return false;
      });
      std::ranges::sort(halves);
      const auto twin = std::ranges::adjacent_find(halves);
      if (twin == halves.end()) continue;
      shared = *twin;
      int seen = 0;
      walk.find(half, 0, bits, [&](std::uint64_t sum) { return sum == shared && ++seen == 2; });
    } else {
      if (even) continue;
      double tried = 0;
      const bool stopped = walk.find(half + 1, 0, bits, [&](std::uint64_t syndrome) {
        shared = syndrome;
        return ++tried > most_tried || std::ranges::binary_search(halves, syndrome);
      });
      if (tried > most_tried) return found;
      if (!stopped) continue;
    }
    found.bits = walk.positions();
    walk.find(half, 0, bits, [&](std::uint64_t syndrome) { return syndrome == shared; });
    found.bits.insert(found.bits.end(), walk.positions().begin(), walk.positions().end());
    std::ranges::sort(found.bits);
    return found;
  }
}

}  // namespace upsetmc::code
