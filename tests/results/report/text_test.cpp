#include <algorithm>
#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "base/spread_indices.hpp"
#include "results/findings/wording.hpp"
#include "results/report/display_table.hpp"
#include "results/report/wrap.hpp"
#include "summaries.hpp"

namespace upsetmc::testing {
namespace {

using Catch::Contains;

std::string text_of(const findings::Summary& summary, std::size_t width = 80) {
  return written(summary, {report::Format::text, width, "", true});
}

TEST_CASE("text lays out every part of a summary") {
  findings::Summary summary = sweep_summary(2);
  summary.tables = {{"parts", "Parts", {{"part", "Part"}}, {{"a"}, {"b"}, {"c"}}, 1},
                    {"curves", "For export", {{"t", "t"}}, {{1.0}}, 0}};
  summary.cases[0].notes = {"Everywhere."};
  summary.cases[1].notes = {"Everywhere.", "Here only."};
  summary.partial = "Half is missing.";
  summary.verdict = "All is well.";
  summary.answer = "It lasts.";
  summary.confidence = 0.9;
  summary.cases[1].cautions = {"Take care."};
  CHECK(text_of(summary) == R"(Sizes

It lasts.
Half is missing.
Caution: 2 MiB: Take care.

size   MTTF  Trials
-----  ----  ------
1 MiB   3 h   1,000
2 MiB   6 h   1,000

Check of the simulation, not of the design. All is well.

Parts
Part
----
a
2 more; --format csv --table parts has all.

- Everywhere.
- 2 MiB: Here only.

Settings, as understood
  memory.upset_rate  1e-5 /bit/day

Intervals are at 90% confidence.
)");
}

TEST_CASE("columns that do not fit go on below, an interval's ends together") {
  findings::Summary summary = sweep_summary(2);
  summary.columns.push_back({"p.low", "Lowest_value"});
  summary.columns.push_back({"p.high", "Highest_value"});
  summary.cases[0].fields.set("p.low", 0.25);
  summary.cases[0].fields.set("p.high", 0.5);
  CHECK_THAT(text_of(summary, 40), Contains(R"(2 MiB   6 h   1,000

size   Lowest_value  Highest_value
-----  ------------  -------------
1 MiB          0.25            0.5
2 MiB             -              -
)"));
  summary.cases.pop_back();
  CHECK_THAT(text_of(summary, 40), Contains("  Highest_value  0.5\n"));
}

TEST_CASE("text fits any width and loses no letter of a name") {
  std::mt19937 random(1);
  const std::vector<std::string> pieces{"Q", "QQQQQQQQQQQQ", " ", ", ", "µ", "漢字", "e\u0301"};
  for (int round = 0; round < 200; ++round) {
    std::string name;
    for (std::size_t n = random() % 60; n > 0; --n) name += pieces[random() % pieces.size()];
    const std::size_t width = 40 + random() % 100;
    for (const std::string& line : lines_of(text_of(summary_saying(name), width))) {
      REQUIRE(report::display_width(line) <= width);
    }
    findings::Summary summary = sweep_summary(2);
    summary.cases[0].name = name;
    REQUIRE(occurrences(text_of(summary, width), "Q") == occurrences(name, "Q"));
  }
  CHECK(report::display_width("µ漢e\u0301") == 4);
}

TEST_CASE("users' text cannot drive the terminal") {
  const std::string text = text_of(summary_saying("a\x1b[2J\r\xC2\x9B"));
  CHECK(text.find_first_of("\x1b\r\x9B") == std::string::npos);
  CHECK_THAT(text, Contains("a\\u001B[2J"));
}

TEST_CASE("text stays short at 10,000 cases and keeps a rare note") {
  findings::Summary summary = sweep_summary(10000);
  for (findings::CaseSummary& one : summary.cases) {
    one.notes = {"It holds " + one.name + " in all."};
    one.tables = {{"parts", "Parts", {{"part", "Part"}}, {{one.name}}}};
  }
  summary.cases[9000].notes.emplace_back("Too few failures.");
  const std::string text = text_of(summary);
  CHECK(lines_of(text).size() < 150);
  CHECK_THAT(text, Contains("50 of the 10,000 cases") && Contains("\n10000 MiB ") &&
                       Contains("9001 MiB: Too few failures.") && Contains("And 9,999 like it") &&
                       Contains("not shown: 9,988"));
}

TEST_CASE("a sample of a sweep does not fall in step with its fastest key") {
  const std::vector<std::size_t> sample = spread(1000, 10);
  std::set<std::size_t> of_fastest_key;
  for (const std::size_t i : sample) of_fastest_key.insert(i % 100);
  CHECK(of_fastest_key.size() == 10);
  CHECK(std::ranges::is_sorted(sample));
  CHECK(spread(3, 10) == std::vector<std::size_t>{0, 1, 2});
}

TEST_CASE("the settings of an inner table or list share a line") {
  CHECK(report::folded_settings({{"fit.ambient", "85 C"},
                                 {"fit.parts.A.name", "A"},
                                 {"fit.parts.A.elements", "45"},
                                 {"fit.assumed.0", "power"},
                                 {"fit.assumed.1", "rate"},
                                 {"fit.parts.A.power", "1 W"}}) ==
        findings::Pairs{{"fit.ambient", "85 C"},
                        {"fit.parts.A", "elements 45, power 1 W"},
                        {"fit.assumed", "power, rate"}});
  CHECK(report::folded_settings({{"memory.bursts.1", "0.9"}, {"memory.bursts.4", "0.1"}}) ==
        findings::Pairs{{"memory.bursts", "1: 0.9, 4: 0.1"}});
}

TEST_CASE("a probability below 1 is not shown as certainty") {
  using findings::Style;
  CHECK(findings::shown(1 - 1e-12, Style::precise) == ">0.999999999");
  CHECK(findings::shown(1 - 1e-6, Style::percent) == ">99.99%");
  CHECK(findings::shown(1.0, Style::percent) == "100%");
  CHECK(findings::shown(unknown, Style::duration) == "-");
}

}  // namespace
}  // namespace upsetmc::testing
