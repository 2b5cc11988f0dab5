#include "base/text.hpp"
#include "reading.hpp"

namespace upsetmc::study {
namespace {

/// Each row as "name|time", with "-" for no time.
Texts rows_of(const Value& value) {
  Texts rows;
  for (const Table& row : value.rows({"name", "run_time"})) {
    const auto time = row.find("run_time");
    rows.push_back(row.at("name", "\"a\"").text() + "|" +
                   (time ? readable_number(time->quantity(Dimension::number), 9) : "-"));
  }
  return rows;
}

Texts csv_rows(const std::string& text) { return rows_of(value_of("'t.csv'", {{"t.csv", text}})); }

TEST_CASE("a table reads the same as any spreadsheet saves it") {
  const Texts expected{"a, \"b\"|1.269", "2|0.5", "c|-"};
  for (const char* text : {"name,run_time\n\"a, \"\"b\"\"\",1.269\n2,0.5\nc,\n",
                           "\xEF\xBB\xBFTimes, by name;;\r\n;;\r\nName;Run time;\r\na, "
                           "\"b\";1,269;\r\n;;\r\n2;0,5;\r\nc;;",
                           "Name\n\n\tRUN-TIME\tNAME\n\t1,269\ta, \"b\"\n\t5,0E-01\t 2 \n\t\tc",
                           "sep=,\nname, run_time\n \"a, \"\"b\"\"\" ,\"1,269\"\n2,\"0,5\"\nc"}) {
    CHECK(csv_rows(text) == expected);
  }
  CHECK(rows_of(value_of(
            "[{name = 'a, \"b\"', run_time = 1.269}, {name = 2, run_time = 0.5}, {name = 'c'}]")) ==
        expected);
  CHECK(rows_of(value_of("{'a, \"b\"' = {run_time = 1.269}, 2 = {run_time = 0.5}, c = {}}")) ==
        expected);
  CHECK(csv_rows("Name (short),Notes (any)\na,b") == Texts{"a|-"});
  for (const char* text :
       {"name,run time\n,%\na,50", "name,run time\nUnit,[%]\na,50", "name,run time（%）\na,50"}) {
    CHECK(csv_rows(text) == Texts{"a|0.5"});
  }
  CHECK(csv_rows("name\nB\nC") == Texts{"B|-", "C|-"});
  CHECK(csv_rows("name;run_time\na;1,269") == Texts{"a|1.269"});
}

TEST_CASE("a heading may give the unit, and a column that is no key is reported") {
  const Point point = study_of("[memory]\nkey = 't.csv'", {},
                               {{"t.csv", "Run time (min),Remarks\n90,1.5 times\n2 h,\n,checked"}})
                          .point(0);
  const auto rows = point.model().table({"key"}).at("key", "").rows({"name", "run_time"});
  REQUIRE(rows.size() == 2);
  CHECK(rows[0].at("run_time", "").quantity(Dimension::duration) == 1.5);
  CHECK(rows[1].at("run_time", "").quantity(Dimension::duration) == 2);
  const auto [what, origin] = point.unread().at(0);
  CHECK(located(origin, what) == "t.csv:1: the column \"Remarks\" of memory.key");
}

TEST_CASE("a heading's unit holds for every spelling of a number, and a span of ranks is none") {
  CHECK(csv_rows("Name (short),Run time (%)\nE,5×10⁻¹\nx1,1_0\nc,2e\u22121") ==
        Texts{"E|0.005", "x1|0.1", "c|0.002"});
  for (const std::string span : {"(1-10)", "[1 – 10]", "(1..10)", "(1 to 10)"}) {
    CHECK(csv_rows("Name,Run time " + span + "\na,7") == Texts{"a|7"});
  }
  CHECK_THAT(refusal_of([] { csv_rows("Name,Run time (1000)\na,7"); }), Contains("7 1000"));
}

TEST_CASE("a bad table is refused at its line") {
  const std::vector<std::pair<std::string, std::string>> table{
      {"name,run_tim\n", "t.csv:1: unknown column \"run_tim\"; the nearest is run_time"},
      {"name,rnu time\n", "t.csv:1: unknown column \"rnu time\"; the nearest is run_time"},
      {"name" + repeated(",x", 1000),
       "t.csv:1: the table has more than the limit of 1,000 columns"},
      {"name,Name\n", "t.csv:1: the column name appears twice"},
      {"a,1\n", "t.csv:1: no row names the columns"},
      {"name,run_time\n\"two\nlines\",1\nb,0,5",
       "t.csv:4: \"5\" is in column 3, which has no heading"},
      {"name,run_time\n\n\"a,1\n", "t.csv:3: a quotation is not closed"},
      {"name,run_time\n,1\n",
       "t.csv:2: memory.key.0.name is missing; give it in a column headed name"},
      {"name,run_time\na,\"1,269\"", "t.csv:2: memory.key.0.run_time: \"1,269\" is ambiguous"},
      {"name;run_time\na;0.5\nb;1,269", "t.csv:3: memory.key.1.run_time: \"1,269\" is ambiguous"},
      {"name;run_time\na;0,5\nb;1.269", "t.csv:3: memory.key.1.run_time: \"1.269\" is ambiguous"},
      {"name\n" + std::string(16U << 20U, ' '),
       "t.csv: the table is larger than the limit of 16 MiB"},
      {"name\n" + repeated("a\n", 1'000'001), "t.csv:1000002: the table has more than the limit"}};
  for (const auto& row : table)
    CHECK_THAT(refusal_of([&] { csv_rows(row.first); }), StartsWith(row.second));
}

}  // namespace
}  // namespace upsetmc::study
