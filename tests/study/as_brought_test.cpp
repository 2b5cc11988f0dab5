#include "base/text.hpp"
#include "reading.hpp"
#include "study/gzip.hpp"
#include "study/times.hpp"

namespace upsetmc::study {
namespace {

struct Regions {
  Texts names;
  Texts warnings;
};

Regions regions_of(const std::string& csv, const std::string& key = "'t.csv'",
                   std::uint64_t version = current_version) {
  const Point point = study_of("[memory]\nkey = " + key, {}, {{"t.csv", csv}}, version).point(0);
  Regions read;
  for (const Table& row : point.model().table({"key"}).at("key", "").rows({"name", "size"})) {
    read.names.push_back(row.get("name", "?").text());
  }
  for (const auto& [origin, text] : point.warnings())
    read.warnings.push_back(located(origin, text));
  return read;
}

const std::string two_regions = "name,size\nheap,96 MiB\nfirmware,32 MiB\n";

TEST_CASE("a row of totals is passed over with a warning") {
  for (const char* row : {"Total,128 MiB", "TOTAL:,1 GiB", "Grand total,", "Gesamt,128 MiB",
                          "Sum,128 MiB", "Average,64 MiB", "Total memory,0.125 GiB", ",128 MiB",
                          "Total (all),128 MiB", "All regions,128 MiB", "Sum of regions,128 MiB"}) {
    INFO(row);
    const Regions read = regions_of(two_regions + row);
    CHECK(read.names == Texts{"heap", "firmware"});
    REQUIRE(read.warnings.size() == 1);
    CHECK_THAT(read.warnings[0], StartsWith("t.csv:4: ") && Contains("passed over"));
  }
  CHECK(regions_of(two_regions +
                   "RAM total,128 MiB\na,1 MiB\nb,2 MiB\nROM total,3 MiB\nTotal,131 MiB")
            .names == Texts{"heap", "firmware", "a", "b"});
  CHECK(regions_of("Group,size,name\nRAM,1 B,a\nTotal,1 B,").names == Texts{"a"});
}

TEST_CASE("a row that only looks like a total is data, with a warning") {
  for (const char* rows :
       {"rest,128 MiB", "Total dose log,1 MiB", "sum,1 MiB\nlast,2 MiB", "Total RAM,131 MiB"}) {
    const Regions read = regions_of(two_regions + rows);
    CHECK(read.names.size() > 2);
    REQUIRE(read.warnings.size() == 1);
    CHECK_THAT(read.warnings[0], StartsWith("t.csv:4: ") && Contains("is read as data"));
  }
  CHECK(regions_of(two_regions + "small summary,1 MiB").warnings.empty());
}

TEST_CASE("where no row has a name, one that may be a total is data, with a warning") {
  const Regions read = regions_of("size\n96 MiB\n32 MiB\n128 MiB");
  CHECK(read.names.size() == 3);
  CHECK_THAT(read.warnings.at(0), Contains("remove it if it is a total"));
}

TEST_CASE("a row of totals is data on request, and in a result file of the first release") {
  const std::string csv = two_regions + "Total,128 MiB";
  const Texts all{"heap", "firmware", "Total"};
  CHECK(regions_of(csv, "{ csv = 't.csv', keep_totals = true }").names == all);
  CHECK(regions_of(csv, "{ csv = 't.csv' }").names.size() == 2);
  CHECK(regions_of(csv, "'t.csv'", 1).names == all);
}

TEST_CASE("a column may go by a usual other name, and capitals do not make megawatts") {
  CHECK(regions_of("ID,Component,Size\n7,heap,1 B").names == Texts{"heap"});
  CHECK(regions_of("Component,Name,Size\nx,heap,1 B").names == Texts{"heap"});
  const auto power = [](const std::string& heading) {
    return value_of("'t.csv'", {{"t.csv", heading + "\n500"}})
        .rows({"power"})[0]
        .at("power", "")
        .quantity(Dimension::power);
  };
  CHECK(power("POWER (MW)") == 0.5);
  CHECK_THAT(refusal_of([&] { power("Power (MW)"); }), Contains("milli or mega"));
}

TEST_CASE("a list without its brackets is refused") {
  CHECK_THAT(study_refusal("[memory]", {"sweep.memory.x=0,1"}),
             Contains("\"0,1\" is ambiguous") && Contains("[0, 1]"));
  CHECK_THAT(study_refusal("[memory]\n[sweep]\nmemory.x = '1 s, 2 s'"),
             Contains("[\"1 s\", \"2 s\"]"));
  CHECK(study_refusal("[memory]", {"sweep.memory.x=[\"0,1\"]", "sweep.memory.y=vote(2, a, b)"}) ==
        "accepted");
  CHECK(study_of("[memory]", {"sweep.memory.x=0,1"}, {}, 1).point_count() == 1);
  const Value flag =
      study_of("[memory]", {"memory.x=1,5"}).point(0).model().table({"x"}).at("x", "");
  CHECK(flag.quantity(Dimension::number) == 1.5);
  CHECK_THAT(refusal_of([&] { flag.series(Dimension::number); }), Contains("ambiguous"));
}

TEST_CASE("a suggestion is close or a synonym") {
  const auto refusal = [](const std::string& word) {
    return refusal_of([&] { value_of(word).choice({"none", "parity", "deterministic"}); });
  };
  CHECK_THAT(refusal("'periodic'"), Contains("the nearest is deterministic"));
  CHECK_THAT(refusal("'hamming'"), Contains("; the choices are none, parity and"));
  CHECK_THAT(refusal_of([] { value_of("134217728").quantity(Dimension::size); }),
             Contains("has no unit") && !Contains("134217728 MiB"));
}

TEST_CASE("a value per device needs the device's size") {
  CHECK(value_of("'48 /device/day'").per_bit(Dimension::upset_rate, 4) == 0.5);
  CHECK(value_of("'48 /bit/day'").per_bit(Dimension::upset_rate, 4) == 2);
  CHECK(value_of("'2 cm2/device'").per_bit(Dimension::cross_section, 4) == 0.5);
  CHECK_THAT(refusal_of([] { value_of("'1 /device/day'").per_bit(Dimension::upset_rate, {}); }),
             Contains("size is not known"));
  CHECK_THAT(refusal_of([] { value_of("'1 /day'").per_bit(Dimension::upset_rate, 4); }),
             Contains("is a rate, not"));
}

TEST_CASE("a binary size beside a decimal rate gets a warning") {
  const auto warnings = [](const std::string& size, const std::string& rate) {
    const Point point =
        study_of("[memory]", {"memory.size=" + size, "memory.rate=" + rate}).point(0);
    const Table table = point.model().table({"size", "rate"});
    table.at("rate", "").quantity(Dimension::upset_rate);
    table.at("size", "").quantity(Dimension::size);
    return point.warnings();
  };
  CHECK_THAT(warnings("32 Mbit", "75 FIT/Mb").at(0).second, Contains("33.55 million bits"));
  CHECK(warnings("4 MB", "75 FIT/Mbit").size() == 1);
  CHECK(warnings("32 Mbit", "75 FIT/Mibit").empty());
  CHECK(warnings("4 MiB", "75 FIT/Mbit").empty());
}

TEST_CASE("a spreadsheet and a backslash are named") {
  CHECK_THAT(refusal_of([] { decode_text(std::string("PK\3\4\0\0", 6), "t.xlsx"); }),
             Contains("save the sheet as CSV"));
  CHECK_THAT(refusal_of([] { value_of(R"("tables\new.csv")").file(); }),
             Contains("backslash escape \\n"));
}

TEST_CASE("gzipped bytes are unpacked, within a limit") {
  using namespace std::string_literals;
  // The output of `printf 'cell\n' | gzip -n`.
  const std::string packed =
      "\x1F\x8B\x08\x00\x00\x00\x00\x00\x00\x03\x4B\x4E\xCD\xC9\xE1\x02\x00\x40\x02\x18\x7C\x05\x00\x00\x00"s;
  CHECK(gunzip(packed, 5, "f") == "cell\n");
  CHECK(gunzip(packed + packed, 10, "f") == "cell\ncell\n");
  CHECK_THAT(refusal_of([&] { gunzip(packed, 4, "f"); }), Contains("more than the limit"));
  CHECK_THAT(refusal_of([&] { gunzip(packed.substr(0, 20), 5, "f"); }), Contains("cut short"));
}

TEST_CASE("a derived file is kept in place of its source") {
  const auto derive = [](Files& files) {
    return files.derive(
        "cells", [&] { return files.read("big.lib", {}, Files::Keep::no)->text.substr(0, 3); });
  };
  Files first("", {{"big.lib", "abcdef"}});
  CHECK(derive(first)->text == "abc");
  CHECK(first.bundle().size() == 1);
  Files stored("", first.bundle());
  CHECK(derive(stored)->digest == derive(first)->digest);
}

TEST_CASE("a column of times is read in any usual form") {
  const auto hours = [](const std::string& csv) {
    return elapsed_hours(value_of("'t.csv'", {{"t.csv", csv}}).rows({"time", "flux"}), "time");
  };
  for (const char* csv :
       {"time (min)\n10\n100\n2890", "time\n0:00\n1:30:00\n48:00:00.0",
        "Timestamp\n2024-02-28T23:00:00Z\n2024-02-29T02:30+02:00\n2024-03-01 23:00",
        "Time (UTCG)\n28 Feb 2024 23:00:00.000\n29 Feb 2024 00:30:00.000\n1 Mar 2024 23:00:00.000",
        "Date\n2/28/2024 11:00 PM\n2/29/2024 12:30 AM\n3/1/2024 11:00 PM",
        "Date\n01.03.2024\n01.03.2024 01:30\n03.03.2024",
        "Epoch\n2024-059T00:00\n2024-059T01:30\n2024-061"}) {
    INFO(csv);
    CHECK_THAT(hours(csv), Catch::Approx(std::vector<double>{0, 1.5, 48}));
  }
  CHECK_THAT(refusal_of([&] { hours("time\n01/02/2024\n01/03/2024"); }), Contains("ambiguous"));
  CHECK_THAT(refusal_of([&] { hours("time\n2 h\n1 h"); }),
             StartsWith("t.csv:3") && Contains("not later"));
  CHECK_THAT(refusal_of([&] { hours("time\n2023-02-28\n2023-02-29"); }), Contains("not a date"));
}

TEST_CASE("uncertain keys may be quoted, dotted or overridden, and are written back") {
  const Study study = study_of(
      "[memory]\n[uncertainty]\nsamples = 5\n'memory.a' = { lognormal = { median = 1 } }\n"
      "memory.b.0.c = { uniform = [1, 2] }\nmemory.d = { lognomal = { median = 1 } }",
      {"uncertainty.\"memory.a\".lognormal.median=7"});
  for (const Study& read : {study, study_of(study.resolved_text())}) {
    const Uncertainty table = read.point(0).uncertainty().value();
    CHECK(table.settings.table({"samples"}).at("samples", "").count() == 5);
    REQUIRE(table.keys.size() == 3);
    CHECK(table.keys[1].key == "memory.b.0.c");
    CHECK(table.keys[2].key == "memory.d");
    const Value law = table.keys[0].law.table({"lognormal"}).at("lognormal", "");
    CHECK(law.table({"median"}).at("median", "").count() == 7);
  }
  CHECK(study.point(0).gives("uncertainty.samples"));
  CHECK_FALSE(study.point(0).gives("memory.a"));
  CHECK(study_of(study_of("[memory]\n[uncertainty]").resolved_text()).has_uncertainty());
  CHECK_FALSE(study_of("[memory]\n[uncertainty]", {"uncertainty=unset"}).has_uncertainty());
}

}  // namespace
}  // namespace upsetmc::study
