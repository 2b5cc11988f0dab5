#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <ostream>
#include <unordered_map>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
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

/// Rows whose columns are the union of several sets of keys, in the order first seen.
class CsvWriter {
 public:
  CsvWriter(const findings::Summary& summary, std::ostream& out)
      : partial_(summary.partial), out_(out) {}

  void declare(const std::string& key) {
    if (places_.try_emplace(key, row_.size()).second) row_.push_back(csv_text(key));
  }
  void end_heading() {
    if (!partial_.empty()) declare("partial");
    flush();
  }
  void set(const std::string& key, const findings::Datum& value) {
    row_[places_.at(key)] = std::visit(ToCsv(), value);
  }
  void end_row() {
    // CSV has no place for a notice, and any row may be read alone.
    if (!partial_.empty()) set("partial", true);
    flush();
  }

 private:
  void flush() {
    for (std::size_t i = 0; i < row_.size(); ++i) {
      out_ << (i > 0 ? "," : "") << std::exchange(row_[i], {});
    }
    out_ << '\n';
  }

  const std::string& partial_;
  std::ostream& out_;
  std::unordered_map<std::string, std::size_t> places_;
  std::vector<std::string> row_;
};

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
  const auto heading = [](const findings::Parameter& parameter) {
    return "parameters." + parameter.key;
  };
  CsvWriter csv(summary, out);
  csv.declare("name");
  for (const findings::CaseSummary& one : summary.cases) {
    for (const auto& parameter : one.parameters) csv.declare(heading(parameter));
  }
  for (const findings::CaseSummary& one : summary.cases) {
    for (const auto& field : one.fields.fields()) csv.declare(field.key);
  }
  csv.end_heading();

  for (const findings::CaseSummary& one : summary.cases) {
    csv.set("name", one.name);
    for (const auto& parameter : one.parameters) csv.set(heading(parameter), parameter.text);
    for (const auto& field : one.fields.fields()) csv.set(field.key, field.value);
    csv.end_row();
  }
}

void write_table_csv(const findings::Summary& summary, const std::string& key, std::ostream& out) {
  struct Part {
    const findings::Table* table;
    const findings::CaseSummary* owner;
  };
  std::vector<Part> parts;
  CsvWriter csv(summary, out);
  if (const auto* shared = find_table(summary, key)) {
    parts.push_back({shared, nullptr});
  } else {
    csv.declare("case");
    for (const findings::CaseSummary& one : summary.cases) {
      if (const auto* own = find_table(one, key)) parts.push_back({own, &one});
    }
  }
  if (parts.empty()) refuse_table(summary, key);

  for (const Part& part : parts) {
    for (const findings::Column& column : part.table->columns) csv.declare(column.key);
  }
  csv.end_heading();
  for (const auto& [table, owner] : parts) {
    for (const auto& cells : table->rows) {
      if (owner != nullptr) csv.set("case", owner->name);
      for (std::size_t i = 0; i < table->columns.size(); ++i) {
        csv.set(table->columns[i].key, cells.at(i));
      }
      csv.end_row();
    }
  }
}

}  // namespace upsetmc::report
