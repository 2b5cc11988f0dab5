#include <fmt/format.h>

#include <algorithm>
#include <ostream>
#include <span>
#include <utility>

#include "base/spread_indices.hpp"
#include "base/text.hpp"
#include "results/report/display_table.hpp"
#include "results/report/figure.hpp"
#include "results/report/formats.hpp"
#include "results/report/markup.hpp"
#include "results/report/sections.hpp"
#include "results/report/wrap.hpp"

namespace upsetmc::report {
namespace {

// Each part of the page that can grow has a share of its 5 MB.
constexpr std::size_t bytes_for_figures = 1'500'000;
constexpr std::size_t bytes_for_all_cases = 2'000'000;
constexpr std::size_t bytes_for_tables = 600'000;
constexpr std::size_t bytes_for_study = 300'000;
constexpr std::size_t bytes_for_settings = 100'000;
constexpr std::size_t longest_text = 2000;

constexpr std::size_t most_cases_in_view = 100;
constexpr std::size_t cases_in_sample = 30;
constexpr std::size_t most_case_sections = 12;
constexpr std::size_t most_notes_in_page = 60;

// The policy forbids scripts and every fetch, whatever the page were to hold.
constexpr std::string_view page_head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; background: #fff;
  max-width: 1320px; margin: 0 auto; padding: 16px 24px 48px; overflow-wrap: anywhere; }
h1 { font-size: 26px; margin: 12px 0; }
h2 { font-size: 19px; margin: 30px 0 10px; padding-bottom: 4px; border-bottom: 1px solid #ccc; }
h3 { font-size: 15px; margin: 20px 0 6px; }
p, li { max-width: 62em; }
.notice { padding: 8px 12px; border-left: 4px solid #0072B2; background: #eef5fa; }
.notice.answer { font-size: 17px; }
.notice.cautions { max-width: 62em; padding-left: 30px; border-color: #D55E00; background: #fcf0e6; }
.notice.partial { border-color: #D55E00; background: #fcf0e6; font-weight: bold; }
.aside, figcaption { font-size: 13px; color: #555; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 520px), 1fr));
  gap: 20px 16px; margin-top: 16px; }
figure { margin: 0; max-width: 720px; }
figure svg { display: block; width: 100%; height: auto; }
figcaption { padding: 0 14px; }
.sheet { overflow-x: auto; }
.sheet + .sheet { margin-top: 14px; }
table { border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px; text-align: right; vertical-align: top; }
td { white-space: nowrap; border-top: 1px solid #e3e3e3; }
th { vertical-align: bottom; border-bottom: 1px solid #555; overflow-wrap: normal; }
.t { text-align: left; white-space: normal; overflow-wrap: break-word; }
dl { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: 2px 20px; font-size: 13.5px; }
dt { color: #555; }
dd { margin: 0; }
pre { font-size: 13px; padding: 10px 12px; background: #f6f6f6; white-space: pre-wrap; }
summary { cursor: pointer; margin: 8px 0; }
@page { margin: 14mm; }
@media print {
  body { font-size: 10pt; max-width: none; padding: 0; }
  .figures { display: block; }
  figure { width: 135mm; margin: 0 auto 5mm; }
  figure, tr, .notice { break-inside: avoid; }
  h2, h3 { break-after: avoid; }
  .sheet { overflow: visible; }
  table, dl, pre, .aside, figcaption { font-size: 8pt; }
  th, td { padding: 1pt 3pt; }
  td { white-space: normal; overflow-wrap: normal; }
  details:not([open]) { display: none; }
}
</style>
)";

std::string text_html(std::string_view text) { return escaped(shortened(text, longest_text)); }

std::string tagged(std::string_view tag, std::string_view text, std::string_view classes = {}) {
  if (text.empty()) return {};
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag,
                     classes.empty() ? "" : fmt::format(" class=\"{}\"", classes), text_html(text));
}

/// Lets through pieces of the page while they fit, and counts the rest.
class Allowance {
 public:
  explicit Allowance(std::size_t bytes) : left_(bytes) {}

  std::string take(std::string html) {
    if (html.size() > left_) {
      ++refused_;
      return {};
    }
    left_ -= html.size();
    return html;
  }

  std::string apology(std::string_view things, std::string_view remedy) const {
    if (refused_ == 0) return {};
    return tagged("p",
                  fmt::format("{} left out to keep the page small: {}. {}", things,
                              readable_count(refused_), remedy),
                  "aside");
  }

 private:
  std::size_t left_;
  std::size_t refused_ = 0;
};

constexpr std::string_view json_has_all = "--format json has all.";

/// Cells have no end tags, which HTML allows and which saves a third of a long table.
std::string table_html(const DisplayTable& display, Allowance& rows) {
  const auto cell = [](std::string_view tag, const DisplayTable::Column& column,
                       const std::string& text) {
    return fmt::format("<{}{}>{}", tag, column.numeric ? "" : " class=t", text_html(text));
  };
  std::string body;
  for (std::size_t r = 0; r < display.rows(); ++r) {
    std::string row = "<tr>";
    for (const DisplayTable::Column& column : display.columns)
      row += cell("td", column, column.cells[r]);
    body += rows.take(row + "\n");
  }
  if (body.empty()) return body;
  std::string head;
  for (const DisplayTable::Column& column : display.columns)
    head += cell("th", column, column.heading);
  return fmt::format(
      "{}<div "
      "class=\"sheet\"><table>\n<thead><tr>{}</thead>\n<tbody>\n{}</tbody></table></div>\n{}",
      tagged("h3", display.title), head, body, tagged("p", display.footnote, "aside"));
}

/// Roughly, in pixels. Headings and text can wrap, but numbers cannot.
std::size_t least_width(const DisplayTable::Column& column) {
  constexpr std::size_t wrapped_text = 16;
  constexpr std::size_t heading_word = 10;
  std::size_t letters = std::min(display_width(column.heading), heading_word);
  for (const std::string& cell : column.cells) letters = std::max(letters, display_width(cell));
  return 20 + 8 * (column.numeric ? letters : std::min(letters, wrapped_text));
}

/// Columns that would not fit a laptop's screen go on in another table, under the same row names.
std::string fitted_table_html(const DisplayTable& display, Allowance& rows) {
  constexpr std::size_t page_width = 1300;
  if (display.columns.empty()) return {};
  const DisplayTable::Column& names = display.columns.front();
  DisplayTable part{display.title, {names}};
  std::size_t width = least_width(names);
  std::string html;
  for (const DisplayTable::Column& column : std::span(display.columns).subspan(1)) {
    if (part.columns.size() > 1 && width + least_width(column) > page_width) {
      html += table_html(std::exchange(part, {"", {names}}), rows);
      width = least_width(names);
    }
    part.columns.push_back(column);
    width += least_width(column);
  }
  part.footnote = display.footnote;
  return html + table_html(part, rows);
}

std::string pairs_html(const findings::Pairs& pairs) {
  Allowance allowance(bytes_for_settings);
  std::string html = "<dl>\n";
  for (const auto& [key, text] : pairs) {
    html +=
        allowance.take(fmt::format("<dt>{}</dt><dd>{}</dd>\n", text_html(key), text_html(text)));
  }
  return html + "</dl>\n" + allowance.apology("Settings", json_has_all);
}

std::string figure_html(const findings::Plot& plot) {
  const Figure figure = figure_of(plot);
  const std::string caption = figure.svg.empty() ? plot.title + ": nothing to draw." : plot.caption;
  return fmt::format("<figure>{}{}</figure>\n", figure.svg,
                     tagged("figcaption", trimmed(caption + " " + figure.left_out)));
}

std::string study_html(std::string_view study) {
  Allowance allowance(bytes_for_study);
  std::string html = "<pre>";
  while (!study.empty()) {
    const std::size_t end = std::min(study.find('\n'), study.size());
    html += allowance.take(escaped(study.substr(0, end)) + "\n");
    study.remove_prefix(std::min(end + 1, study.size()));
  }
  return html + "</pre>\n" + allowance.apology("Lines", "The study is not whole as shown here.");
}

class Page {
 public:
  Page(const findings::Summary& summary, std::ostream& out) : summary_(summary), out_(out) {}

  void write() {
    const std::string title = title_of(summary_);
    out_ << page_head << tagged("title", title) << "</head>\n<body>\n"
         << tagged("h1", title) << tagged("p", summary_.answer, "notice answer")
         << tagged("p", summary_.partial, "notice partial");
    notes({&findings::Findings::cautions}, "notice cautions");
    cases();
    out_ << tagged("p", interval_legend(summary_), "aside") << tagged("p", check_of(summary_));
    notes({&findings::Findings::notes, &findings::Findings::detail_notes}, "notes");
    sections();
    out_ << figures_.apology("Plots", "A smaller sweep shows them.")
         << tables_.apology("Rows", json_has_all);
    if (!summary_.understood.empty()) {
      out_ << tagged("h2", "Settings, as understood")
           << pairs_html(folded_settings(summary_.understood));
    }
    if (!summary_.resolved_study.empty()) {
      out_ << tagged("h2", "Resolved study") << study_html(summary_.resolved_study);
    }
    if (!summary_.provenance.empty()) {
      out_ << tagged("h2", "Provenance") << pairs_html(summary_.provenance);
    }
    out_ << "</body>\n</html>\n";
  }

 private:
  void cases() {
    const std::size_t count = summary_.cases.size();
    const DisplayTable display =
        table_of_cases(summary_, count > most_cases_in_view ? cases_in_sample : count, true);
    if (display.columns.size() == 1) return;
    out_ << tagged("h2", "Results");
    out_ << (count == 1 ? pairs_html(pairs_of_only_case(summary_, true))
                        : fitted_table_html(display, tables_));
    if (count <= most_cases_in_view) return;

    constexpr std::size_t shortest_row = 16;
    Allowance rows(bytes_for_all_cases);
    const DisplayTable all = table_of_cases(summary_, bytes_for_all_cases / shortest_row, true);
    out_ << "<details>" << tagged("summary", "The full table") << table_html(all, rows);
    out_ << rows.apology("Cases", "--format csv has all.") << "</details>\n";
  }

  void notes(NoteKinds kinds, std::string_view classes) {
    std::string items;
    Allowance allowance(bytes_for_settings);
    for (const std::string& note :
         gathered_notes(summary_, kinds, most_notes_in_page, most_notes_in_page)) {
      items += allowance.take(tagged("li", note));
    }
    if (items.empty()) return;
    out_ << "<ul class=\"" << classes << "\">\n"
         << items << "</ul>\n"
         << allowance.apology("Notes", json_has_all);
  }

  void figures_and_tables(const Section& section) {
    out_ << tagged("h2", section.case_name);
    if (!section.plots.empty()) {
      out_ << "<div class=\"figures\">\n";
      for (const findings::Plot* plot : section.plots) out_ << figures_.take(figure_html(*plot));
      out_ << "</div>\n";
    }
    for (const findings::Table* table : section.tables) {
      out_ << fitted_table_html(display_of(*table, true), tables_);
    }
  }

  void sections() {
    const std::vector<Section> all = sections_of(summary_, true);
    figures_and_tables(all.front());
    const std::size_t cases = all.size() - 1;
    for (const std::size_t i : spread(cases, most_case_sections)) figures_and_tables(all[i + 1]);
    if (cases > most_case_sections) {
      out_ << tagged("p",
                     fmt::format("The plots and tables of {} of {} cases are shown; --format json "
                                 "has all the tables.",
                                 most_case_sections, readable_count(cases)),
                     "aside");
    }
  }

  const findings::Summary& summary_;
  std::ostream& out_;
  Allowance figures_{bytes_for_figures};
  Allowance tables_{bytes_for_tables};
};

}  // namespace

void write_html(const findings::Summary& summary, std::ostream& out) { Page(summary, out).write(); }

}  // namespace upsetmc::report
