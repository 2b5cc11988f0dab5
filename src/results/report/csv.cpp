#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>
#include <ostream>

#include "base/error.hpp"
#include "base/text.hpp"
#include "results/findings/case_columns.hpp"
#include "results/report/formats.hpp"

namespace upsetmc::report {
namespace {

bool is_plain_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && std::isfinite(value);
}

/// A cell that a spreadsheet shows as text and never evaluates.
std::string csv_text(std::string_view raw) {
  constexpr std::string_view formula_starts = "=+-@";
  const std::string text = printable(raw);
  if (is_plain_number(text)) return std::string(raw);
  std::string cell;
  // Where the comma is the decimal mark, a spreadsheet starts a new cell after a semicolon too.
  bool at_start = true;
  for (const char letter : text) {
    if (at_start && formula_starts.find(letter) != std::string_view::npos) cell += '\'';
    at_start = letter == ';' || (at_start && (letter == ' ' || letter == '"'));
    cell.append(letter == '"' ? 2 : 1, letter);
  }
  return cell.find_first_of(",;\"") == std::string::npos ? cell : '"' + cell + '"';
}

struct ToCsv {
  std::string operator()(std::monostate) const { return {}; }
  std::string operator()(bool value) const { return value ? "true" : "false"; }
  std::string operator()(std::uint64_t value) const { return std::to_string(value); }
  std::string operator()(double value) const {
    return std::isnan(value) ? "" : fmt::format("{}", value);
  }
  std::string operator()(const std::string& value) const { return csv_text(value); }
};

template <class Column, class Cell>
void write_row(const std::vector<Column>& columns, Cell cell, std::ostream& out) {
  for (std::size_t i = 0; i < columns.size(); ++i) {
    out << (i > 0 ? "," : "") << std::visit(ToCsv(), findings::Datum(cell(columns[i])));
  }
  out << '\n';
}

const findings::Table* find_table(const findings::Findings& found, const std::string& key) {
  const auto table = std::ranges::find(found.tables, key, &findings::Table::key);
  return table == found.tables.end() ? nullptr : &*table;
}

[[noreturn]] void refuse_table(const findings::Summary& summary, const std::string& key) {
  std::vector<std::string> keys;
  const auto add_keys = [&](const findings::Findings& found) {
    for (const findings::Table& table : found.tables) {
      if (std::ranges::find(keys, table.key) == keys.end()) keys.push_back(table.key);
    }
  };
  add_keys(summary);
  std::ranges::for_each(summary.cases, add_keys);
  throw InputError({"--table"}, "these results have no table " + in_quotes(key),
                   keys.empty() ? "leave out --table" : "use " + listed(keys, "or"));
}

}  // namespace

void write_cases_csv(const findings::Summary& summary, std::ostream& out) {
  const auto columns = findings::case_columns(summary, findings::SweptNumbers::at_the_end);
  write_row(
      columns, [](const findings::CaseColumn& column) { return column.name; }, out);
  for (const findings::CaseSummary& one : summary.cases) {
    write_row(
        columns, [&](const findings::CaseColumn& column) { return column.cell(one); }, out);
  }
}

void write_table_csv(const findings::Summary& summary, const std::string& key, std::ostream& out) {
  struct Part {
    const findings::Table* table;
    const findings::CaseSummary* owner;
  };
  std::vector<Part> parts;
  std::vector<std::string> headings;
  if (const auto* shared = find_table(summary, key)) {
    parts.push_back({shared, nullptr});
  } else {
    headings.emplace_back("case");
    for (const findings::CaseSummary& one : summary.cases) {
      if (const auto* own = find_table(one, key)) parts.push_back({own, &one});
    }
  }
  if (parts.empty()) refuse_table(summary, key);

  const auto add_headings = [&](findings::Release release) {
    for (const Part& part : parts) {
      for (const findings::Column& column : part.table->columns) {
        if (column.since != release || std::ranges::count(headings, column.key) > 0) continue;
        headings.push_back(column.key);
      }
    }
  };
  add_headings(findings::Release::first);
  if (!summary.partial.empty()) headings.emplace_back("partial");
  add_headings(findings::Release::second);
  write_row(headings, std::identity(), out);

  for (const Part& part : parts) {
    const std::vector<findings::Column>& columns = part.table->columns;
    for (const auto& cells : part.table->rows) {
      const auto cell = [&](const std::string& heading) -> findings::Datum {
        const auto column = std::ranges::find(columns, heading, &findings::Column::key);
        if (column != columns.end()) return cells.at(column - columns.begin());
        if (heading == "partial") return true;
        return heading == "case" ? part.owner->name : findings::Datum();
      };
      write_row(headings, cell, out);
    }
  }
}

}  // namespace upsetmc::report
