#include "base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <ostream>
#include <utility>

#include "results/report/display_table.hpp"
#include "results/report/formats.hpp"
#include "results/report/sections.hpp"
#include "results/report/wrap.hpp"

namespace upsetmc::report {
namespace {

constexpr std::size_t narrowest_terminal = 40;
constexpr std::size_t widest_prose = 120;
constexpr std::size_t column_gap = 2;
constexpr std::size_t most_cases_in_text = 200;
constexpr std::size_t sampled_cases_in_text = 50;
constexpr std::size_t most_lines_in_brief = 20;  ///< In all the parts of a split table.
constexpr std::size_t most_cases_in_brief = 25;
constexpr std::size_t sampled_cases_in_brief = 20;
constexpr std::size_t most_notes_in_brief = 4;
constexpr std::size_t most_cases_with_tables = 12;
constexpr std::size_t most_settings_in_text = 25;
constexpr std::size_t longest_setting = 300;
constexpr std::size_t most_notes_in_text = 30;

/// What a column needs: at the least, for no cell to wrap, and for its heading not to either.
struct Demand {
  std::size_t least = 1;
  std::size_t for_cells = 1;
  std::size_t for_heading = 1;
};

Demand demand_of(const DisplayTable::Column& column, std::size_t wrap_above) {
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

struct Placed {
  const DisplayTable::Column* column;
  Demand demand;
  std::size_t width;
};

/// The first column, and as many from `next` on as fit; `next` moves past them. Long names wrap,
/// since a cut could make two alike.
std::vector<Placed> columns_that_fit(const DisplayTable& display, std::size_t& next,
                                     std::size_t width) {
  std::vector<Placed> placed;
  std::size_t spare = width + column_gap;
  const auto place = [&](const DisplayTable::Column& column) {
    const Demand demand = demand_of(column, width * 2 / 5);
    if (demand.least + column_gap > spare) return false;
    spare -= demand.least + column_gap;
    placed.push_back({&column, demand, demand.least});
    return true;
  };
  place(display.columns.front());
  const std::size_t first = next;
  while (next < display.columns.size() && place(display.columns[next])) ++next;
  if (next < display.columns.size() &&
      display.columns[first].group != display.columns[next].group) {
    for (; placed.back().column->group == display.columns[next].group; --next) {
      spare += placed.back().width + column_gap;
      placed.pop_back();
    }
  }

  for (Placed& one : placed) {
    const std::size_t extra = std::min(one.demand.for_cells - one.width, spare);
    one.width += extra;
    spare -= extra;
  }
  for (Placed& one : placed) {
    const std::size_t extra = one.demand.for_heading - one.width;
    if (extra > spare) continue;
    one.width += extra;
    spare -= extra;
  }
  return placed;
}

class Terminal {
 public:
  Terminal(std::size_t width, std::ostream& out)
      : width_(std::max(width, narrowest_terminal)), out_(out) {}

  void blank_line() { out_ << '\n'; }

  /// Lines after the first are indented as far as `lead` is wide, or by `least_indent`.
  void paragraph(std::string_view text, std::string lead = {}, std::size_t least_indent = 0) {
    if (text.empty() && lead.empty()) return;
    const std::size_t indent = std::max(display_width(lead), least_indent);
    for (const std::string& line : wrapped(text, std::min(width_, widest_prose) - indent)) {
      end_line(std::exchange(lead, std::string(indent, ' ')) + line);
    }
  }

  void pairs(const findings::Pairs& pairs) {
    std::size_t keys = 0;
    for (const auto& pair : pairs) {
      const std::size_t own = display_width(pair.first);
      if (own <= width_ * 11 / 20) keys = std::max(keys, own);
    }
    for (const auto& [key, text] : pairs) {
      const std::size_t own = display_width(key);
      const std::string padded = key + std::string(keys - std::min(own, keys) + column_gap, ' ');
      if (own <= keys &&
          keys + 2 * column_gap + display_width(text) <= std::min(width_, widest_prose)) {
        paragraph(text, "  " + padded);
      } else {
        paragraph(padded + text, "  ", 6);
      }
    }
  }

  /// Columns that do not fit go on in another table below, while the lines in all stay within
  /// `most_lines`. Those left over are named.
  void table(const DisplayTable& display, std::size_t most_lines = SIZE_MAX) {
    std::size_t next = 1;
    const std::size_t lines_a_part = display.rows() + 3;
    std::size_t lines = 0;
    do {
      if (next > 1) blank_line();
      const std::vector<Placed> placed = columns_that_fit(display, next, width_);
      row(placed, true, [](const Placed& one) { return one.column->heading; });
      row(placed, true, [](const Placed& one) { return std::string(one.width, '-'); });
      for (std::size_t r = 0; r < display.rows(); ++r) {
        row(placed, false, [r](const Placed& one) { return one.column->cells[r]; });
      }
      lines += lines_a_part;
    } while (next < display.columns.size() && lines + lines_a_part <= most_lines);
    std::vector<std::string> left_over;
    for (const auto& column : std::span(display.columns).subspan(next)) {
      left_over.push_back("\"" + column.heading + "\"");
    }
    if (!left_over.empty()) paragraph("--details adds " + listed(left_over, "and", 3) + ".");
    paragraph(display.footnote);
  }

 private:
  template <class Cell>
  void row(const std::vector<Placed>& placed, bool heading, Cell cell) {
    std::vector<std::vector<std::string>> cells;
    std::size_t height = 1;
    for (const Placed& one : placed) {
      height = std::max(height, cells.emplace_back(wrapped(cell(one), one.width)).size());
    }
    for (auto& lines : cells) {
      lines.insert(heading ? lines.begin() : lines.end(), height - lines.size(), "");
    }
    for (std::size_t level = 0; level < height; ++level) {
      std::string line;
      for (std::size_t i = 0; i < placed.size(); ++i) {
        const std::string& text = cells[i][level];
        const std::size_t width = placed[i].width;
        const std::string padding(width - std::min(display_width(text), width), ' ');
        line += placed[i].column->numeric ? padding + text : text + padding;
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
  findings::Pairs pairs = folded_settings(summary.understood);
  const std::size_t rest = pairs.size() - std::min(pairs.size(), most_settings_in_text);
  pairs.resize(pairs.size() - rest);
  for (auto& pair : pairs) pair.second = shortened(pair.second, longest_setting);
  terminal.blank_line();
  terminal.paragraph("Settings, as understood");
  terminal.pairs(pairs);
  if (rest > 0) {
    terminal.paragraph(fmt::format("{} more; --format json has all.", readable_count(rest)), "  ");
  }
}

void print_cases(const findings::Summary& summary, bool details, Terminal& terminal) {
  const std::size_t count = summary.cases.size();
  const std::size_t most = details ? most_cases_in_text : most_cases_in_brief;
  const std::size_t sampled = details ? sampled_cases_in_text : sampled_cases_in_brief;
  const DisplayTable display = table_of_cases(summary, count > most ? sampled : count, details);
  if (display.columns.size() == 1) return;
  terminal.blank_line();
  if (count > 1) return terminal.table(display, details ? SIZE_MAX : most_lines_in_brief);
  terminal.pairs(pairs_of_only_case(summary, details));
}

/// In brief, the cases' own tables are left out, since together they fill many screens.
void print_tables(const findings::Summary& summary, bool details, Terminal& terminal) {
  const std::size_t most_cases = details ? most_cases_with_tables : 0;
  std::size_t cases = 0;
  for (const Section& section : sections_of(summary, details)) {
    const std::string& owner = section.case_name;
    if (section.tables.empty() || (!owner.empty() && ++cases > most_cases)) continue;
    for (const findings::Table* table : section.tables) {
      const DisplayTable display = display_of(*table, details);
      if (display.columns.empty()) continue;
      terminal.blank_line();
      terminal.paragraph(owner.empty() ? display.title : display.title + ": " + printable(owner));
      terminal.table(display);
    }
  }
  if (details && cases > most_cases) {
    terminal.blank_line();
    terminal.paragraph(fmt::format("Cases whose tables are not shown: {}; --format json has all.",
                                   readable_count(cases - most_cases)));
  }
}

/// False if there are none.
bool print_notes(const findings::Summary& summary, bool details, Terminal& terminal) {
  using findings::Findings;
  const std::size_t most = details ? most_notes_in_text : most_notes_in_brief;
  const std::vector<std::string> notes =
      details ? gathered_notes(summary, {&Findings::notes, &Findings::detail_notes}, most, most)
              : gathered_notes(summary, {&Findings::notes}, most, most);
  if (!notes.empty()) terminal.blank_line();
  for (const std::string& note : notes) terminal.paragraph(note, "- ");
  return !notes.empty();
}

}  // namespace

void write_text(const findings::Summary& summary, std::size_t width, bool details,
                std::ostream& out) {
  Terminal terminal(width, out);
  terminal.paragraph(title_of(summary));
  if (!summary.answer.empty()) terminal.blank_line();
  terminal.paragraph(printable(summary.answer));
  terminal.paragraph(printable(summary.partial));
  const std::size_t fold_above = details ? most_notes_in_text : most_notes_in_brief;
  for (const std::string& caution :
       gathered_notes(summary, {&findings::Findings::cautions}, fold_above, most_notes_in_text)) {
    terminal.paragraph("Caution: " + caution, "", 2);
  }
  print_cases(summary, details, terminal);
  if (const std::string check = check_of(summary); !check.empty()) {
    terminal.blank_line();
    terminal.paragraph(check);
  }
  print_tables(summary, details, terminal);
  const bool noted = print_notes(summary, details, terminal);
  if (details) print_understood(summary, terminal);
  const std::string closing =
      interval_legend(summary) + (details ? "" : " --details adds the settings and more results.");
  if (!closing.empty() && (details || !noted)) terminal.blank_line();
  terminal.paragraph(trimmed(closing));
}

}  // namespace upsetmc::report
