#include <bit>
#include <catch2/catch.hpp>
#include <cmath>
#include <nlohmann/json.hpp>
#include <random>

#include "base/error.hpp"
#include "summaries.hpp"

namespace upsetmc::testing {
namespace {

using Catch::Contains;
using report::Format;

nlohmann::json json_of(const findings::Summary& summary) {
  return nlohmann::json::parse(written(summary, {Format::json}));
}

std::string csv_of(const findings::Summary& summary, const std::string& table = {}) {
  return written(summary, {.format = Format::csv, .table = table});
}

TEST_CASE("JSON has the documented shape") {
  findings::Summary summary = sweep_summary(1);
  findings::CaseSummary& one = summary.cases[0];
  one.fields.set("mttf_hours.exact", infinite);
  one.fields.set("ks.d", unknown);
  one.fields.set("ks.rejected", false);
  one.fields.set("trials", std::uint64_t{18446744073709551615U});
  one.tables = {{"parts", "Parts", {{"part"}, {"share.low"}}, {{"a", 0.5}, {"b", {}}}, 1},
                {"curves", "For export", {{"t"}}, {{1.0}}, 0}};
  one.notes = {"Mind."};
  summary.fields.set("total.fit", 2.0);
  summary.provenance = {{"seed", "1"}};
  CHECK(json_of(summary).dump() == nlohmann::json::parse(R"({
    "format_version": 1, "kind": "memory", "title": "Sizes", "answer": null, "cautions": [],
    "cases": [{"name": "1 MiB", "parameters": {"memory.size": "1 MiB"},
               "parameter_values": {}, "cautions": [],
               "mttf_hours": {"estimate": 3.0, "exact": "inf"}, "trials": 18446744073709551615,
               "ks": {"d": null, "rejected": false}, "notes": ["Mind."],
               "parts": [{"part": "a", "share": {"low": 0.5}},
                         {"part": "b", "share": {"low": null}}]}],
    "total": {"fit": 2.0}, "notes": [], "partial": null, "verdict": null,
    "understood": {"memory.upset_rate": "1e-5 /bit/day"}, "provenance": {"seed": "1"}})")
                                       .dump());
}

TEST_CASE("a key that would hide another in JSON is a bug, not a loss") {
  findings::Summary summary = sweep_summary(1);
  summary.cases[0].fields.set(GENERATE("name", "notes", "trials.more", "mttf_hours"), 1.0);
  CHECK_THROWS_AS(json_of(summary), std::logic_error);
}

TEST_CASE("JSON and CSV give back every double exactly") {
  std::mt19937_64 bits(1);
  findings::Summary summary = sweep_summary(2000);
  std::vector<double> values{5e-324, std::numeric_limits<double>::max(), 0.1, 1 - 0x1p-53};
  while (values.size() < summary.cases.size()) {
    if (const auto value = std::bit_cast<double>(bits()); std::isfinite(value)) {
      values.push_back(value);
    }
  }
  for (std::size_t i = 0; i < values.size(); ++i) summary.cases[i].fields.set("x", values[i]);
  const nlohmann::json json = json_of(summary);
  const std::vector<std::string> csv = lines_of(csv_of(summary));
  for (std::size_t i = 0; i < values.size(); ++i) {
    REQUIRE(json["cases"][i]["x"].get<double>() == values[i]);
    REQUIRE(std::strtod(&csv[i + 1][csv[i + 1].rfind(',') + 1], nullptr) == values[i]);
  }
}

TEST_CASE("JSON is ASCII and keeps users' text") {
  const std::string text = "\"µs\"\n\x1b[2J \\ \xC2\x9B";
  const findings::Summary summary = summary_saying(text);
  CHECK(json_of(summary)["cases"][0]["name"] == text);
  for (const char letter : written(summary, {Format::json})) {
    REQUIRE((letter == '\n' || (letter >= ' ' && letter <= '~')));
  }
  CHECK(json_of(summary_saying("a\xFF"))["title"] == "a\uFFFD");
}

TEST_CASE("CSV has a row for each case and the union of their fields") {
  findings::Summary summary = sweep_summary(2);
  summary.cases[0].name = "a, \"b\"";
  summary.cases[0].fields.set("mttf_hours.estimate", infinite);
  summary.cases[1].fields.set("ks.rejected", true);
  summary.cases[1].fields.set("trials", unknown);
  CHECK(csv_of(summary) ==
        "name,parameters.memory.size,mttf_hours.estimate,trials,ks.rejected\n"
        "\"a, \"\"b\"\"\",1 MiB,inf,1000,\n"
        "2 MiB,2 MiB,6,,true\n");
  summary.partial = "Half is missing.";
  CHECK_THAT(csv_of(summary), Contains("ks.rejected,partial\n") && Contains("1000,,true\n"));
}

TEST_CASE("CSV holds no formula") {
  const auto [name, cell] = GENERATE(table<std::string, std::string>({{"=1+1", "'=1+1"},
                                                                      {"+A1", "'+A1"},
                                                                      {"-2+3", "'-2+3"},
                                                                      {"@SUM(A1)", "'@SUM(A1)"},
                                                                      {" =A1", " '=A1"},
                                                                      {"a;=A1", "\"a;'=A1\""},
                                                                      {"\t=A1", "\\u0009=A1"},
                                                                      {"-40", "-40"},
                                                                      {"a-b", "a-b"}}));
  findings::Summary summary = sweep_summary(1);
  summary.cases[0].name = name;
  CHECK(lines_of(csv_of(summary))[1] == cell + ",1 MiB,3,1000");
}

TEST_CASE("CSV writes one table whole") {
  findings::Summary summary = sweep_summary(3);
  summary.tables = {{"ranking", "Ranking", {{"part"}}, {{"a"}, {"b"}}, 1}};
  summary.cases[0].tables = {{"curves", "", {{"t"}, {"exact"}}, {{1.0, 0.5}, {2.0, 0.25}}, 0}};
  summary.cases[2].tables = {{"curves", "", {{"t"}, {"low"}}, {{1.0, 0.125}}, 0}};
  CHECK(csv_of(summary, "ranking") == "part\na\nb\n");
  CHECK(csv_of(summary, "Ranking") == "part\na\nb\n");
  CHECK(csv_of(summary, "curves") ==
        "case,t,exact,low\n1 MiB,1,0.5,\n1 MiB,2,0.25,\n3 MiB,1,,0.125\n");

  std::ostringstream out;
  CHECK_THROWS_WITH(report::write(summary, {.format = Format::csv, .table = "curve"}, out),
                    Contains("no table \"curve\"; use ranking or curves"));
  CHECK(out.str().empty());
}

}  // namespace
}  // namespace upsetmc::testing
