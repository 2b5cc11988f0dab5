#include "study/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "study/heading.hpp"
#include "study/limits.hpp"
#include "study/totals.hpp"
#include "study/unit.hpp"

namespace upsetmc::study {
namespace {

/// How many rows with text are searched for the header.
constexpr std::size_t header_search_rows = 50;

struct CsvCell {
  std::size_t column;
  std::string text;
};

/// Reads rows in turn, passing over empty rows and cells.
class CsvRows {
 public:
  CsvRows(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  bool next() {
    cells_.clear();
    while (cells_.empty() && !rest_.empty()) {
      line_ = next_line_;
      for (std::size_t column = 0; cells_.size() <= limits::values; ++column) {
        std::string text(trimmed(take_cell()));
        if (!text.empty()) cells_.push_back({column, std::move(text)});
        if (rest_.empty() || take() == '\n') break;
      }
    }
    return !cells_.empty();
  }

  const std::vector<CsvCell>& cells() const { return cells_; }
  std::size_t line() const { return line_; }
  char delimiter() const { return delimiter_; }
  bool ended_in_quotes() const { return in_quotes_; }

 private:
  char take() {
    const char c = rest_[0];
    rest_.remove_prefix(1);
    if (c == '\n') ++next_line_;
    return c;
  }

  std::string take_cell() {
    std::string text;
    while (rest_.starts_with(' ')) take();
    in_quotes_ = rest_.starts_with('"');
    if (in_quotes_) take();
    while (!rest_.empty() && (in_quotes_ || (rest_[0] != delimiter_ && rest_[0] != '\n'))) {
      const char c = take();
      if (!in_quotes_ || c != '"') {
        text += c;
      } else if (rest_.starts_with('"')) {
        text += take();
      } else {
        in_quotes_ = false;
      }
    }
    return text;
  }

  std::string_view rest_;
  char delimiter_;
  std::vector<CsvCell> cells_;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
  bool in_quotes_ = false;
};

/// Whether a cell is a number in any spelling, with no unit of its own.
bool is_bare_number(std::string_view cell) {
  const std::string text = ascii_quantity(cell);
  return text.find_first_of("0123456789.,+-") == 0 &&
         text.find_first_not_of("0123456789.,'eE+-*xX^() ") == std::string::npos;
}

struct CsvColumn {
  std::string key;  ///< Empty if it is passed over.
  std::string unit;
};

/// By position.
using CsvColumns = std::map<std::size_t, CsvColumn>;

std::vector<Heading> headings_of(const CsvRows& row) {
  std::vector<Heading> headings;
  for (const CsvCell& cell : row.cells()) {
    if (headings.size() <= limits::csv_columns) headings.emplace_back(cell.text);
  }
  return headings;
}

/// A reader that stands on the header.
CsvRows find_header(const TextFile& file, std::span<const std::string> columns,
                    CsvOptions options) {
  std::optional<CsvRows> best;
  std::ptrdiff_t most = 0;
  for (const char delimiter : {';', '\t', ','}) {
    CsvRows rows(file.text, delimiter);
    for (std::size_t row = 0; row < header_search_rows && rows.next(); ++row) {
      const auto named =
          std::ranges::count_if(match_columns(headings_of(rows), columns, options.other_headings),
                                [](const std::string* key) { return key != nullptr; });
      // Under the wrong delimiter, "Time (s),Notes (any)" is one heading with a long unit.
      const bool splits_further = best && named == most && rows.line() == best->line() &&
                                  best->cells().size() == 1 && rows.cells().size() > 1;
      if (named > most || splits_further) best = rows;
      most = std::max(most, named);
    }
  }
  if (!best) {
    throw InputError({file.name, 1}, "no row names the columns",
                     "start with a header; the columns are " + listed(columns));
  }
  return *best;
}

CsvColumns read_header(const CsvRows& header, std::span<const std::string> columns,
                       CsvOptions options, CsvTable& table) {
  CsvColumns found;
  std::vector<std::string> absent(columns.begin(), columns.end());
  const std::vector<Heading> headings = headings_of(header);
  const auto keys = match_columns(headings, columns, options.other_headings);
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const CsvCell& cell = header.cells()[i];
    const Heading& heading = headings[i];
    const std::string* key = keys[i];
    if (key != nullptr && heading.milliwatts_assumed) {
      table.warnings.emplace_back(
          table.header,
          "the heading " + in_quotes(cell.text) + " is all in capitals, and is read as milliwatts");
    }
    if (key == nullptr) {
      table.skipped.push_back(cell.text);
    } else if (std::erase(absent, *key) == 0) {
      throw InputError(table.header, fmt::format("the column {} appears twice", *key), "keep one");
    }
    found[cell.column] = {key == nullptr ? "" : *key, heading.unit};
  }
  for (const std::string& text : table.skipped) {
    for (const std::string& column : absent) {
      if (!Heading(text).resembles(column)) continue;
      throw InputError(
          table.header, "unknown column " + in_quotes(text),
          fmt::format("the nearest is {}, and the columns are {}", column, listed(columns)));
    }
  }
  return found;
}

/// Passes over the row below the header if it gives the units of the bare numbers below it.
void take_units_row(CsvRows& rows, CsvColumns& columns) {
  CsvRows units = rows;
  if (!units.next()) return;
  CsvRows first = units;
  first.next();
  CsvColumns with_units = columns;
  bool any = false;
  for (const CsvCell& cell : units.cells()) {
    const auto column = with_units.find(cell.column);
    const auto below = std::ranges::find(first.cells(), cell.column, &CsvCell::column);
    if (column == with_units.end() || column->second.key.empty() || cell.text == "-") continue;
    if (column->second.key == "name" && !ascii_lower(cell.text).starts_with("unit")) return;
    const bool over_number = below != first.cells().end() && is_bare_number(below->text);
    if (!over_number && ascii_lower(cell.text).starts_with("unit")) continue;
    const bool bracketed =
        cell.text.find_first_of("([") == 0 && cell.text.find_first_of(")]") + 1 == cell.text.size();
    const std::string unit = Heading(bracketed ? cell.text : "(" + cell.text + ")").unit;
    const bool contradicts = !column->second.unit.empty() && column->second.unit != unit;
    if (!over_number || contradicts || !read_unit(ascii_quantity(unit)).unit) return;
    column->second.unit = unit;
    any = true;
  }
  if (!any) return;
  rows = units;
  columns = std::move(with_units);
}

DecimalMark decimal_mark_of(CsvRows rows, const CsvColumns& columns) {
  const bool semicolons = rows.delimiter() == ';' && rows.cells().size() > 1;
  bool comma = false;
  bool point = false;
  while (rows.next()) {
    for (const CsvCell& cell : rows.cells()) {
      const auto column = columns.find(cell.column);
      if (column == columns.end() || column->second.key.empty()) continue;
      const char mark =
          evident_decimal_mark(std::string_view(cell.text).substr(0, limits::quantity_bytes));
      comma = comma || mark == ',';
      point = point || mark == '.';
    }
  }
  if (point) return DecimalMark::unknown;
  // Spreadsheets use semicolons where the comma is the decimal mark.
  return comma ? DecimalMark::comma : semicolons ? DecimalMark::likely_comma : DecimalMark::unknown;
}

/// What a row is called: its first cell of words, in a column that is read if it has one there.
std::string label_of(const CsvRows& row, const CsvColumns& columns) {
  std::string label;
  for (const CsvCell& cell : row.cells()) {
    if (cell.text.find_first_of("0123456789.,+-") == 0) continue;
    const bool is_read = !columns.at(cell.column).key.empty();
    if (is_read || is_total_label(cell.text)) return cell.text;
    if (label.empty()) label = cell.text;
  }
  return label;
}

}  // namespace

CsvTable read_csv(const TextFile& file, std::span<const std::string> columns, CsvOptions options) {
  if (file.text.size() > limits::study_bytes) {
    throw InputError(
        {file.name},
        fmt::format("the table is larger than the limit of {} MiB", limits::study_bytes >> 20U),
        "check that it is the right file");
  }
  CsvRows rows = find_header(file, columns, options);
  CsvTable read{.header = {file.name, rows.line()}};
  if (rows.cells().size() > limits::csv_columns) {
    throw InputError(read.header,
                     fmt::format("the table has more than the limit of {} columns",
                                 readable_count(limits::csv_columns)),
                     "remove those that are not needed");
  }
  CsvColumns keys = read_header(rows, columns, options, read);
  take_units_row(rows, keys);
  const DecimalMark mark = decimal_mark_of(rows, keys);
  std::size_t cells = 0;
  std::vector<std::string> labels;
  while (rows.next()) {
    Node table{.origin = {file.name, rows.line()}};
    if (rows.ended_in_quotes()) {
      throw InputError(table.origin, "a quotation is not closed", "end it with \"");
    }
    if ((cells += rows.cells().size()) > limits::values) {
      throw InputError(table.origin,
                       fmt::format("the table has more than the limit of {} values",
                                   readable_count(limits::values)),
                       "split the study");
    }
    for (const CsvCell& cell : rows.cells()) {
      const auto key = keys.find(cell.column);
      if (key == keys.end()) {
        throw InputError(table.origin,
                         fmt::format("{} is in column {}, which has no heading",
                                     in_quotes(cell.text), cell.column + 1),
                         "put a value that holds the delimiter in double quotes");
      }
      const auto& [name, unit] = key->second;
      if (name.empty()) continue;
      const bool takes_unit = !unit.empty() && is_bare_number(cell.text);
      std::string text = takes_unit ? fmt::format("{} {}", cell.text, unit) : cell.text;
      table.members.push_back({name, share({.kind = Node::Kind::text,
                                            .origin = table.origin,
                                            .text = std::move(text),
                                            .mark = mark})});
    }
    if (table.members.empty()) continue;
    read.rows.push_back(share(std::move(table)));
    labels.push_back(label_of(rows, keys));
  }
  if (!options.keep_totals) pass_over_totals(labels, read);
  return read;
}

}  // namespace upsetmc::study
