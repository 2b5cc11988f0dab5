#include "results/findings/wording.hpp"

#include <catch2/catch.hpp>

#include "results/findings/case_columns.hpp"
#include "results/findings/sentences.hpp"
#include "summaries.hpp"

namespace upsetmc::testing {
namespace {

using findings::in_cell;
using findings::in_words;
using findings::Release;
using findings::Style;
using std::nullopt;

TEST_CASE("a cell gives an estimate with its interval") {
  CHECK(in_cell({100, 98, 102}, Style::duration) == "4.167 days ±2%");
  CHECK(in_cell({1e-6, 2.53e-8, 5.57e-6}) == "1e-6 (2.5e-8 to 5.6e-6)");
  CHECK(in_cell({0.5, 0.4991, 0.5009}, Style::percent) == "50% (49.91% to 50.09%)");
  CHECK(in_cell({0, 0, 2.996e-6}) == "< 3e-6");
  CHECK(in_cell({1, 0.999997, 1}) == "1 (0.999997 to 1)");
  CHECK(in_cell({nullopt, 12}, Style::duration) == "> 12 h");
  CHECK(in_cell({-0.5, -0.7, -0.3}) == "-0.5 (-0.7 to -0.3)");
  CHECK(in_cell({}) == "-");
  CHECK(findings::shown(1 - 1e-7) == "0.9999999");
}

TEST_CASE("a sentence leads with the exact value, and never has a bare estimate") {
  CHECK(in_words({nullopt, nullopt, nullopt, 12}, Style::plain, 0.9, "FIT") == "12 FIT");
  CHECK(in_words({10, 7, 14}, Style::plain, 0.9, "FIT") == "10 FIT (90% interval: 7 to 14)");
  CHECK(in_words({10, 9.9, 10.1, 12}, Style::plain, 0.9) ==
        "12 (simulated: 10 ±1% at 90% confidence)");
  CHECK(in_words({0, 0, 3e-6}, Style::plain, 0.95) == "below 3e-6 (at 95% confidence)");
  CHECK(in_words({}, Style::plain, 0.95).empty());
  CHECK_FALSE(findings::few_events_caution("It", 30, 100));
  CHECK_THAT(findings::few_events_caution("It", 29, 100).value_or(""), Catch::Contains("only 29"));
}

TEST_CASE("cases that saw no failure are told apart by their bounds") {
  findings::Summary summary = sweep_summary(2);
  for (std::size_t i = 0; i < 2; ++i) {
    summary.cases[i].fields.set("rate.estimate", 0.0);
    summary.cases[i].fields.set("rate.high", i == 0 ? 0.1 : 38.0);
  }
  CHECK(findings::extremes(summary, "rate", Style::plain) ==
        " runs from < 0.1 for size 1 MiB to < 38 for size 2 MiB.");
}

TEST_CASE("newer fields and swept numbers follow the released CSV columns") {
  findings::Summary summary = sweep_summary(1);
  findings::CaseSummary& one = summary.cases[0];
  one.parameters[0].number = 1048576;
  one.parameters[0].unit = "B";
  one.fields.set("newer", 1.5, Release::second);
  one.fields.set("released", 2.5);
  one.tables = {{"parts",
                 "",
                 {findings::Column{"newer"}.added_in(Release::second), {"released"}},
                 {{1.5, 2.5}}}};
  summary.partial = "Half is missing.";
  CHECK(written(summary, {report::Format::csv}) ==
        "name,parameters.memory.size,mttf_hours.estimate,trials,released,partial,newer,"
        "parameter_values.memory.size.value,parameter_values.memory.size.unit\n"
        "1 MiB,1 MiB,3,1000,2.5,true,1.5,1048576,B\n");
  CHECK(written(summary, {report::Format::csv, 80, "parts"}) ==
        "case,released,partial,newer\n1 MiB,2.5,true,1.5\n");

  const auto columns = findings::case_columns(summary, findings::SweptNumbers::in_place);
  CHECK(columns[1].unit == "B");
  CHECK(columns[1].cell(one) == findings::Datum(1048576.0));
  CHECK(columns.back().name == "newer");
}

TEST_CASE("details wait for their flag in text, and the page has them all") {
  findings::Summary summary = sweep_summary(2);
  summary.columns.back().shown = findings::Shown::in_details;
  summary.detail_notes = {"Aside."};
  summary.tables = {
      {"parts", "Parts", {{"part", "Part"}}, {{"a"}}, 20, findings::Shown::in_details}};
  for (const char* detail : {"Trials", "Aside.", "Parts", "memory.upset_rate"}) {
    CHECK(occurrences(written(summary, {}), detail) == 0);
    CHECK(occurrences(written(summary, {.details = true}), detail) == 1);
    CHECK(occurrences(written(summary, {report::Format::html}), detail) == 1);
  }
}

TEST_CASE("a table too wide for the page goes on below, with its row names") {
  findings::Summary summary = sweep_summary(2);
  summary.columns.assign(20, {"trials", "Many trials"});
  const std::string page = written(summary, {report::Format::html});
  CHECK(occurrences(page, ">2 MiB") == 2);
  CHECK(occurrences(page, "Many trials") == 20);
}

TEST_CASE("a plot or table that all the cases share is shown once") {
  findings::Summary summary = sweep_summary(3);
  for (findings::CaseSummary& one : summary.cases) {
    const findings::Series line{"", findings::Series::Mark::line, 0, {0, 1}, {0, 1}};
    one.plots = {{"Same", "", {}, {}, {line}}, {"Own " + one.name, "", {}, {}, {line}}};
    one.tables = {{"parts", "Parts", {{"part", "Part"}}, {{"a"}}}};
  }
  const std::string page = written(summary, {report::Format::html});
  CHECK(occurrences(page, "<svg") == 4);
  CHECK(occurrences(page, "Parts") == 1);
}

}  // namespace
}  // namespace upsetmc::testing
