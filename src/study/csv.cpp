#include "study/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "study/limits.hpp"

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

const std::string* column_named(std::string_view heading, std::span<const std::string> columns) {
  const std::string letters = letters_only(heading);
  const auto found = std::find_if(columns.begin(), columns.end(), [&](const std::string& column) {
    return letters_only(column) == letters;
  });
  return found == columns.end() ? nullptr : &*found;
}

/// A reader that stands on the header.
CsvRows find_header(const TextFile& file, std::span<const std::string> columns) {
  std::optional<CsvRows> best;
  std::ptrdiff_t most = 0;
  for (const char delimiter : {';', '\t', ','}) {
    CsvRows rows(file.text, delimiter);
    for (std::size_t row = 0; row < header_search_rows && rows.next(); ++row) {
      const auto named = std::count_if(rows.cells().begin(), rows.cells().end(), [&](auto& cell) {
        return column_named(cell.text, columns) != nullptr;
      });
      if (named > most) best = rows;
      most = std::max(most, named);
    }
  }
  if (!best) {
    throw InputError({file.name, 1}, "no row names the columns",
                     "start with a header; the columns are " + listed(columns));
  }
  return *best;
}

/// The key of each column that has a heading, in order.
std::vector<CsvCell> header_keys(const CsvRows& header, const TextFile& file,
                                 std::span<const std::string> columns) {
  std::vector<CsvCell> keys;
  const Origin origin{file.name, header.line()};
  for (const CsvCell& cell : header.cells()) {
    const std::string* key = column_named(cell.text, columns);
    if (key == nullptr) {
      throw InputError(origin, "unknown column " + in_quotes(cell.text),
                       fmt::format("the nearest is {}, and the columns are {}",
                                   nearest(cell.text, columns).value_or(""), listed(columns)));
    }
    if (std::any_of(keys.begin(), keys.end(), [&](auto& other) { return other.text == *key; })) {
      throw InputError(origin, fmt::format("the column {} appears twice", *key), "keep one");
    }
    keys.push_back({cell.column, *key});
  }
  return keys;
}

DecimalMark decimal_mark_of(CsvRows rows) {
  const bool semicolons = rows.delimiter() == ';' && rows.cells().size() > 1;
  bool comma = false;
  bool point = false;
  while (rows.next()) {
    for (const CsvCell& cell : rows.cells()) {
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

}  // namespace

std::vector<NodePtr> read_csv(const TextFile& file, std::span<const std::string> columns) {
  if (file.text.size() > limits::study_bytes) {
    throw InputError(
        {file.name},
        fmt::format("the table is larger than the limit of {} MiB", limits::study_bytes >> 20U),
        "check that it is the right file");
  }
  CsvRows rows = find_header(file, columns);
  const std::vector<CsvCell> keys = header_keys(rows, file, columns);
  const DecimalMark mark = decimal_mark_of(rows);
  std::vector<NodePtr> tables;
  std::size_t cells = 0;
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
      const auto key = std::find_if(keys.begin(), keys.end(), [&](const CsvCell& head) {
        return head.column == cell.column;
      });
      if (key == keys.end()) {
        throw InputError(table.origin,
                         fmt::format("{} is in column {}, which has no heading",
                                     in_quotes(cell.text), cell.column + 1),
                         "put a value that holds the delimiter in double quotes");
      }
      table.members.push_back({key->text, share({.kind = Node::Kind::text,
                                                 .origin = table.origin,
                                                 .text = cell.text,
                                                 .mark = mark})});
    }
    tables.push_back(share(std::move(table)));
  }
  return tables;
}

}  // namespace upsetmc::study
