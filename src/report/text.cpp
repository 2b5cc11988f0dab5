#include "base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <utility>

#include "report/formats.hpp"
#include "report/sheet.hpp"
#include "report/wrap.hpp"

namespace upsetmc::report {
namespace {

constexpr std::size_t narrowest_terminal = 40;
constexpr std::size_t widest_prose = 120;
constexpr std::size_t column_gap = 2;
constexpr std::size_t most_cases_in_text = 200;
constexpr std::size_t most_cases_with_tables = 12;
constexpr std::size_t most_settings_in_text = 60;
constexpr std::size_t most_notes_in_text = 30;

/// What a column needs: at the least, for no cell to wrap, and for its heading not to either.
struct Demand {
  std::size_t least = 1;
  std::size_t for_cells = 1;
  std::size_t for_heading = 1;
};

Demand demand_of(const Sheet::Column& column, std::size_t wrap_above) {
  std::size_t cells = 1;
  for (const std::string& cell : column.cells) cells = std::max(cells, display_width(cell));
  std::size_t word = 1;
  for (std::string_view rest = column.heading; !rest.empty();) {
    const std::size_t end = std::min(rest.find(' '), rest.size());
    word = std::max(word, display_width(rest.substr(0, end)));
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  const std::size_t least = std::min(std::max(cells, word), wrap_above);
  return {least, std::max(cells, least), std::max({cells, least, display_width(column.heading)})};
}

/// The widths of the leading columns that fit. Long names wrap, as a cut could make two alike.
std::vector<std::size_t> fitted_widths(const Sheet& sheet, std::size_t width) {
  std::vector<Demand> demands;
  std::vector<std::size_t> widths;
  std::size_t spare = width + column_gap;
  for (const Sheet::Column& column : sheet.columns) {
    const Demand demand = demand_of(column, column.numeric ? width / 2 : width * 2 / 5);
    if (demand.least + column_gap > spare) break;
    spare -= demand.least + column_gap;
    demands.push_back(demand);
    widths.push_back(demand.least);
  }
  for (std::size_t i = 0; i < widths.size(); ++i) {
    const std::size_t extra = std::min(demands[i].for_cells - widths[i], spare);
    widths[i] += extra;
    spare -= extra;
  }
  for (std::size_t i = 0; i < widths.size(); ++i) {
    const std::size_t extra = demands[i].for_heading - widths[i];
    if (extra > spare) continue;
    widths[i] += extra;
    spare -= extra;
  }
  return widths;
}

class Terminal {
 public:
  Terminal(std::size_t width, std::ostream& out)
      : width_(std::max(width, narrowest_terminal)), out_(out) {}

  void blank_line() { out_ << '\n'; }

  /// Lines after the first are indented as far as `lead` is wide.
  void paragraph(std::string_view text, std::string lead = {}) {
    if (text.empty() && lead.empty()) return;
    const std::size_t indent = display_width(lead);
    for (const std::string& line : wrapped(text, std::min(width_, widest_prose) - indent)) {
      end_line(std::exchange(lead, std::string(indent, ' ')) + line);
    }
  }

  void pairs(const findings::Pairs& pairs) {
    std::size_t keys = 0;
    for (const auto& pair : pairs) {
      const std::size_t own = display_width(pair.first);
      if (own <= width_ / 2) keys = std::max(keys, own);
    }
    for (const auto& [key, text] : pairs) {
      const std::size_t own = display_width(key);
      if (own > keys) paragraph(key, "  ");
      paragraph(text, own > keys ? std::string(keys + 2 + column_gap, ' ')
                                 : "  " + key + std::string(keys - own + column_gap, ' '));
    }
  }

  void table(const Sheet& sheet) {
    const std::vector<std::size_t> widths = fitted_widths(sheet, width_);
    row(sheet, widths, true, [&](std::size_t i) { return sheet.columns[i].heading; });
    row(sheet, widths, true, [&](std::size_t i) { return std::string(widths[i], '-'); });
    for (std::size_t r = 0; r < sheet.rows(); ++r) {
      row(sheet, widths, false, [&](std::size_t i) { return sheet.columns[i].cells[r]; });
    }
    paragraph(sheet.footnote);
    std::vector<std::string> dropped;
    for (std::size_t i = widths.size(); i < sheet.columns.size(); ++i) {
      dropped.push_back(sheet.columns[i].heading);
    }
    if (!dropped.empty()) {
      paragraph(fmt::format("A wider terminal, or another --format, adds: {}.", listed(dropped)));
    }
  }

 private:
  template <class Cell>
  void row(const Sheet& sheet, const std::vector<std::size_t>& widths, bool heading, Cell cell) {
    std::vector<std::vector<std::string>> cells;
    std::size_t height = 1;
    for (std::size_t i = 0; i < widths.size(); ++i) {
      height = std::max(height, cells.emplace_back(wrapped(cell(i), widths[i])).size());
    }
    for (auto& lines : cells) {
      lines.insert(heading ? lines.begin() : lines.end(), height - lines.size(), "");
    }
    for (std::size_t level = 0; level < height; ++level) {
      std::string line;
      for (std::size_t i = 0; i < widths.size(); ++i) {
        const std::string& text = cells[i][level];
        const std::string padding(widths[i] - std::min(display_width(text), widths[i]), ' ');
        line += sheet.columns[i].numeric ? padding + text : text + padding;
        line.append(column_gap, ' ');
      }
      end_line(line);
    }
  }

  void end_line(std::string_view line) {
    out_ << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
  }

  std::size_t width_;
  std::ostream& out_;
};

void print_understood(const findings::Summary& summary, Terminal& terminal) {
  if (summary.understood.empty()) return;
  findings::Pairs pairs;
  for (const auto& [key, text] : summary.understood) {
    if (pairs.size() == most_settings_in_text) break;
    pairs.emplace_back(printable(key), printable(text));
  }
  terminal.blank_line();
  terminal.pairs(pairs);
  if (const std::size_t rest = summary.understood.size() - pairs.size(); rest > 0) {
    terminal.paragraph(fmt::format("{} more; --format json has all.", readable_count(rest)), "  ");
  }
}

void print_cases(const findings::Summary& summary, Terminal& terminal) {
  const Sheet sheet = sheet_of_cases(summary, most_cases_in_text);
  if (sheet.columns.size() == 1) return;
  terminal.blank_line();
  if (summary.cases.size() > 1) return terminal.table(sheet);
  terminal.paragraph("Results");
  terminal.pairs(pairs_of_only_case(summary));
}

void print_tables(const findings::Summary& summary, Terminal& terminal) {
  const auto print = [&](const std::vector<Sheet>& sheets, const std::string& owner) {
    for (const Sheet& sheet : sheets) {
      terminal.blank_line();
      terminal.paragraph(owner.empty() ? sheet.title : sheet.title + ": " + printable(owner));
      terminal.table(sheet);
    }
  };
  print(sheets_of(summary), {});
  std::size_t with_tables = 0;
  for (const findings::CaseSummary& one : summary.cases) {
    if (has_sheets(one) && ++with_tables <= most_cases_with_tables) {
      print(sheets_of(one), summary.cases.size() > 1 ? one.name : "");
    }
  }
  if (with_tables > most_cases_with_tables) {
    terminal.blank_line();
    terminal.paragraph(fmt::format("Cases whose tables are not shown: {}; --format json has all.",
                                   readable_count(with_tables - most_cases_with_tables)));
  }
}

}  // namespace

void write_text(const findings::Summary& summary, std::size_t width, std::ostream& out) {
  Terminal terminal(width, out);
  terminal.paragraph(title_of(summary));
  print_understood(summary, terminal);
  print_cases(summary, terminal);
  print_tables(summary, terminal);

  const std::vector<std::string> notes = gathered_notes(summary, most_notes_in_text);
  if (!notes.empty()) terminal.blank_line();
  for (const std::string& note : notes) terminal.paragraph(note, "- ");
  for (const std::string* closing : {&summary.partial, &summary.verdict}) {
    if (closing->empty()) continue;
    terminal.blank_line();
    terminal.paragraph(printable(*closing));
  }
}

}  // namespace upsetmc::report
