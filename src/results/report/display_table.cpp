#include "results/report/display_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/spread_indices.hpp"
#include "base/text.hpp"

namespace upsetmc::report {
namespace {

using findings::Datum;
using findings::Style;

/// A probability below 1 is never rounded up to certainty.
std::string shown_real(double value, Style style) {
  if (!std::isfinite(value)) return readable_number(value);
  switch (style) {
    case Style::duration:
      return readable_duration(value);
    case Style::percent: {
      const std::string text = readable_number(100 * value);
      return value < 1 && text == "100" ? ">99.99%" : text + "%";
    }
    case Style::precise: {
      const std::string text = readable_number(value, 9);
      return value < 1 && text == "1" ? ">0.999999999" : text;
    }
    case Style::plain:
      break;
  }
  return readable_number(value);
}

bool is_absent(const Datum& datum) {
  const auto* real = std::get_if<double>(&datum);
  return std::holds_alternative<std::monostate>(datum) || (real != nullptr && std::isnan(*real));
}

/// Adds a column, unless it has no value in any row.
template <class Cell>
void add_column(DisplayTable& display, const findings::Column& column, std::size_t rows,
                Cell cell) {
  DisplayTable::Column made{printable(column.heading), column.key.substr(0, column.key.find('.'))};
  bool any = false;
  for (std::size_t row = 0; row < rows; ++row) {
    const Datum& datum = cell(row);
    any = any || !is_absent(datum);
    made.numeric = made.numeric || findings::as_number(datum).has_value();
    made.cells.push_back(shown(datum, column.style));
  }
  if (any) display.columns.push_back(std::move(made));
}

struct Note {
  std::string_view text;
  std::vector<std::size_t> cases;  ///< Empty for a note of the study itself.
  std::size_t alike = 0;           ///< Further notes that this one stands for.
};

std::vector<Note> distinct_notes(const findings::Summary& summary) {
  std::vector<Note> notes;
  std::unordered_map<std::string_view, std::size_t> places;
  for (const std::string& text : summary.notes) {
    if (places.try_emplace(text, notes.size()).second) notes.push_back({text});
  }
  const std::size_t of_study = notes.size();
  for (std::size_t i = 0; i < summary.cases.size(); ++i) {
    for (const std::string& text : summary.cases[i].notes) {
      const auto [place, fresh] = places.try_emplace(text, notes.size());
      if (fresh) notes.push_back({text});
      std::vector<std::size_t>& cases = notes[place->second].cases;
      if (place->second >= of_study && (cases.empty() || cases.back() != i)) cases.push_back(i);
    }
  }
  return notes;
}

/// Keeps the first note of each wording, so that a rare warning is not lost among common ones.
std::vector<Note> one_of_each_wording(std::vector<Note> notes) {
  std::vector<Note> kept;
  std::unordered_map<std::string, std::size_t> places;
  for (Note& note : notes) {
    std::string wording;
    for (std::size_t start = 0; start < note.text.size();) {
      const std::size_t end = std::min(note.text.find(' ', start), note.text.size());
      const std::string_view word = note.text.substr(start, end - start);
      if (word.find_first_of("0123456789") == std::string_view::npos) wording += word;
      start = end + 1;
    }
    const auto [place, fresh] = places.try_emplace(wording, kept.size());
    if (fresh) {
      kept.push_back(std::move(note));
    } else {
      ++kept[place->second].alike;
    }
  }
  return kept;
}

std::string note_with_cases(const Note& note, const findings::Summary& summary) {
  constexpr std::size_t most_named = 3;
  std::string text;
  if (!note.cases.empty() && note.cases.size() < summary.cases.size()) {
    for (std::size_t i = 0; i < std::min(note.cases.size(), most_named); ++i) {
      text += (i > 0 ? "; " : "") + summary.cases[note.cases[i]].name;
    }
    if (note.cases.size() > most_named) {
      text += fmt::format(" and {} more", readable_count(note.cases.size() - most_named));
    }
    text += ": ";
  }
  text += note.text;
  if (note.alike > 0) {
    text += fmt::format(" (And {} like it; --format json has all.)", readable_count(note.alike));
  }
  return printable(text);
}

}  // namespace

std::string title_of(const findings::Summary& summary) {
  return printable(summary.title.empty() ? "Untitled " + summary.kind + " study" : summary.title);
}

std::string shown(const Datum& datum, Style style) {
  if (is_absent(datum)) return "-";
  if (const auto* truth = std::get_if<bool>(&datum)) return *truth ? "yes" : "no";
  if (const auto* count = std::get_if<std::uint64_t>(&datum)) return readable_count(*count);
  if (const auto* real = std::get_if<double>(&datum)) return shown_real(*real, style);
  return printable(std::get<std::string>(datum));
}

findings::Pairs folded_settings(const findings::Pairs& understood) {
  findings::Pairs lines;
  std::unordered_map<std::string, std::size_t> places;
  std::unordered_map<std::string, std::size_t> listed_so_far;
  for (const auto& [key, text] : understood) {
    const std::size_t last_dot = key.rfind('.');
    if (last_dot == key.find('.')) {
      lines.emplace_back(printable(key), printable(text));
      continue;
    }
    const std::string parent = key.substr(0, last_dot);
    const std::string member = key.substr(last_dot + 1);
    const auto [place, fresh] = places.try_emplace(parent, lines.size());
    if (fresh) lines.emplace_back(printable(parent), "");
    if (member == "name" && parent.ends_with("." + text)) continue;
    // A list's places go without saying, but a table's keys may be numbers too.
    const bool is_place = member == std::to_string(listed_so_far[parent]);
    listed_so_far[parent] += is_place ? 1 : 0;
    const bool is_number = member.find_first_not_of("0123456789") == std::string::npos;
    std::string& line = lines[place->second].second;
    if (!line.empty()) line += ", ";
    line += printable(is_place ? text : fmt::format("{}{} {}", member, is_number ? ":" : "", text));
  }
  return lines;
}

DisplayTable table_of_cases(const findings::Summary& summary, std::size_t most) {
  const std::vector<std::size_t> rows = spread(summary.cases.size(), most);
  DisplayTable display;
  display.columns.push_back({"Case"});
  for (const std::size_t i : rows)
    display.columns[0].cells.push_back(printable(summary.cases[i].name));
  for (const findings::Column& column : summary.columns) {
    add_column(display, column, rows.size(), [&](std::size_t row) -> const Datum& {
      return summary.cases[rows[row]].fields.get(column.key);
    });
  }
  if (rows.size() < summary.cases.size()) {
    display.footnote =
        fmt::format("These are {} of the {} cases; --format csv has all.",
                    readable_count(rows.size()), readable_count(summary.cases.size()));
  }
  return display;
}

findings::Pairs pairs_of_only_case(const findings::Summary& summary) {
  findings::Pairs pairs;
  for (const DisplayTable::Column& column : table_of_cases(summary, 1).columns) {
    pairs.emplace_back(column.heading, column.cells.front());
  }
  if (pairs.front().second.empty() || summary.cases.front().name == summary.kind) {
    pairs.erase(pairs.begin());
  }
  return pairs;
}

std::vector<DisplayTable> display_tables_of(const findings::Findings& found) {
  std::vector<DisplayTable> displayed;
  for (const findings::Table& table : found.tables) {
    const std::size_t rows = std::min(table.rows.size(), table.rows_shown);
    DisplayTable display{printable(table.title)};
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      add_column(display, table.columns[i], rows,
                 [&](std::size_t row) -> const Datum& { return table.rows[row].at(i); });
    }
    if (rows < table.rows.size()) {
      display.footnote =
          fmt::format("{} more; --format csv --table {} has all.",
                      readable_count(table.rows.size() - rows), printable(table.key));
    }
    if (!display.columns.empty()) displayed.push_back(std::move(display));
  }
  return displayed;
}

bool has_tables(const findings::Findings& found) {
  return std::ranges::any_of(found.tables, [](const findings::Table& table) {
    return table.rows_shown > 0 && !table.rows.empty();
  });
}

std::vector<std::string> gathered_notes(const findings::Summary& summary, std::size_t most) {
  std::vector<Note> notes = distinct_notes(summary);
  if (notes.size() > most) notes = one_of_each_wording(std::move(notes));
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < std::min(notes.size(), most); ++i) {
    lines.push_back(note_with_cases(notes[i], summary));
  }
  if (notes.size() > most) {
    lines.push_back(fmt::format("{} more kinds of note; --format json has all.",
                                readable_count(notes.size() - most)));
  }
  return lines;
}

}  // namespace upsetmc::report
