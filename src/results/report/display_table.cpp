#include "results/report/display_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "base/spread_indices.hpp"
#include "base/text.hpp"
#include "results/findings/name.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::report {
namespace {

using findings::Datum;

bool is_shown(findings::Shown shown, bool details) {
  return shown == findings::Shown::always || (details && shown == findings::Shown::in_details);
}

/// Adds a column, unless it has no value in any row. `cell` gives a row's datum by its key.
template <class Cell>
void add_column(DisplayTable& display, const findings::Column& column, std::size_t rows,
                Cell cell) {
  DisplayTable::Column made{printable(column.heading), column.key};
  if (column.key.ends_with(".low") || column.key.ends_with(".high")) {
    made.group.resize(column.key.rfind('.'));
  }
  bool any = false;
  for (std::size_t row = 0; row < rows; ++row) {
    const Datum& datum = cell(row, column.key);
    findings::Known known{findings::as_number(datum)};
    if (!column.low_key.empty()) {
      known.low = findings::as_number(cell(row, column.low_key));
      known.high = findings::as_number(cell(row, column.high_key));
    }
    const bool bounded = known.low || known.high;
    any = any || bounded || !findings::is_absent(datum);
    made.numeric = made.numeric || bounded || known.estimate;
    made.cells.push_back(bounded ? findings::in_cell(known, column.style)
                                 : findings::shown(datum, column.style));
  }
  if (any) display.columns.push_back(std::move(made));
}

/// The swept keys, without the model's name: "size, scrubbing".
std::string case_heading(const findings::Summary& summary) {
  if (summary.cases.empty() || summary.cases.front().parameters.empty()) return "Case";
  const findings::CaseSummary& first = summary.cases.front();
  std::string heading;
  for (const findings::Parameter& parameter : first.parameters) {
    heading += (heading.empty() ? "" : ", ") + parameter.key.substr(parameter.key.find('.') + 1);
  }
  if (first.name != findings::name_of(first.parameters)) heading += ", case";
  return printable(heading);
}

struct Note {
  std::string_view text;
  std::vector<std::size_t> cases;  ///< Empty for a note of the study itself.
  std::size_t alike = 0;           ///< Further notes that this one stands for.
};

std::vector<Note> distinct_notes(const findings::Summary& summary, NoteKinds kinds) {
  std::vector<Note> notes;
  std::unordered_map<std::string_view, std::size_t> places;
  for (const NoteKind kind : kinds) {
    for (const std::string& text : summary.*kind) {
      if (places.try_emplace(text, notes.size()).second) notes.push_back({text});
    }
  }
  const std::size_t of_study = notes.size();
  for (std::size_t i = 0; i < summary.cases.size(); ++i) {
    for (const NoteKind kind : kinds) {
      for (const std::string& text : summary.cases[i].*kind) {
        const auto [place, fresh] = places.try_emplace(text, notes.size());
        if (fresh) notes.push_back({text});
        std::vector<std::size_t>& cases = notes[place->second].cases;
        if (place->second >= of_study && (cases.empty() || cases.back() != i)) cases.push_back(i);
      }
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

std::string interval_legend(const findings::Summary& summary) {
  if (!summary.confidence) return {};
  return fmt::format("Intervals are at {}% confidence.",
                     readable_number(100 * *summary.confidence, 6));
}

std::string check_of(const findings::Summary& summary) {
  if (!summary.confidence || summary.verdict.empty()) return {};
  return "Check of the simulation, not of the design. " + printable(summary.verdict);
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

DisplayTable table_of_cases(const findings::Summary& summary, std::size_t most, bool details) {
  const std::vector<std::size_t> rows = spread(summary.cases.size(), most);
  DisplayTable display;
  display.columns.push_back({case_heading(summary)});
  for (const std::size_t i : rows)
    display.columns[0].cells.push_back(printable(summary.cases[i].name));
  for (const findings::Column& column : summary.columns) {
    if (!is_shown(column.shown, details)) continue;
    add_column(display, column, rows.size(),
               [&](std::size_t row, const std::string& key) -> const Datum& {
                 return summary.cases[rows[row]].fields.get(key);
               });
  }
  if (rows.size() < summary.cases.size()) {
    display.footnote =
        fmt::format("These are {} of the {} cases; --format csv has all.",
                    readable_count(rows.size()), readable_count(summary.cases.size()));
  }
  return display;
}

findings::Pairs pairs_of_only_case(const findings::Summary& summary, bool details) {
  findings::Pairs pairs;
  for (const DisplayTable::Column& column : table_of_cases(summary, 1, details).columns) {
    pairs.emplace_back(column.heading, column.cells.front());
  }
  if (pairs.front().second.empty() || summary.cases.front().name == summary.kind) {
    pairs.erase(pairs.begin());
  }
  return pairs;
}

bool is_displayed(const findings::Table& table, bool details) {
  return is_shown(table.shown, details) && table.rows_shown > 0 && !table.rows.empty();
}

DisplayTable display_of(const findings::Table& table, bool details) {
  std::size_t rows = std::min(table.rows.size(), table.rows_shown);
  if (!details) rows = std::min(rows, table.rows_in_brief);
  const auto cell = [&](std::size_t row, const std::string& key) -> const Datum& {
    static const Datum absent;
    const auto column = std::ranges::find(table.columns, key, &findings::Column::key);
    return column == table.columns.end() ? absent
                                         : table.rows[row].at(column - table.columns.begin());
  };
  DisplayTable display{printable(table.title)};
  for (const findings::Column& column : table.columns) {
    const bool in_interval = std::ranges::any_of(table.columns, [&](const findings::Column& other) {
      return other.low_key == column.key || other.high_key == column.key;
    });
    if (!in_interval && is_shown(column.shown, details)) add_column(display, column, rows, cell);
  }
  if (rows < table.rows.size()) {
    display.footnote = fmt::format("{} more; --format csv --table {} has all.",
                                   readable_count(table.rows.size() - rows), printable(table.key));
  }
  return display;
}

std::vector<std::string> gathered_notes(const findings::Summary& summary, NoteKinds kinds,
                                        std::size_t fold_above, std::size_t most) {
  std::vector<Note> notes = distinct_notes(summary, kinds);
  std::erase_if(notes, [&](const Note& note) { return summary.answer == note.text; });
  if (notes.size() > fold_above) notes = one_of_each_wording(std::move(notes));
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < std::min(notes.size(), most); ++i) {
    lines.push_back(note_with_cases(notes[i], summary));
  }
  if (notes.size() > most) {
    lines.push_back(
        fmt::format("And {} more; --format json has all.", readable_count(notes.size() - most)));
  }
  return lines;
}

}  // namespace upsetmc::report
