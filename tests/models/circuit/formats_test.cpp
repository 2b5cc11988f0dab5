#include <catch2/catch.hpp>

#include "models/circuit/read/formats/liberty.hpp"
#include "models/circuit/read/formats/liberty_syntax.hpp"
#include "support.hpp"

namespace upsetmc::circuit::test {
namespace {

using Catch::Contains;

/// Its outputs are its inputs: a, and the two bits of d.
const std::string echo = ".inputs a clk d[1] d[0]\n.outputs a d[1] d[0]\n.latch a q re clk\n";

const std::string dump_header =
    "$date today $end\n$scope module bench $end\n$var reg 1 ! clk $end\n$var reg 1 \" a $end\n"
    "$var reg 2 # d [1:0] $end\n$var real 64 % r $end\n$upscope $end\n$enddefinitions $end\n";

std::string stimulus_refusal(const std::string& stimulus, const std::string& keys = "") {
  return Bench{echo, "faults = 1\nlatency = 1\n" + keys, stimulus}.refusal();
}

std::string library_refusal(const std::string& text) {
  try {
    const Library library = parse_liberty(text, "x.lib");
    return library.cells.begin()->second.unsupported;
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string library_of(const std::string& function, const std::string& more = "") {
  return "library (l) {\ncell (c) {\n" + more + " pin (A, B, K) { direction : input; }\n" +
         "pin (Y) { direction : output; function : \"" + function + "\"; } } }";
}

}  // namespace

TEST_CASE("vectors may have separators, comments, a header and a column for the clock") {
  const auto read = [](const std::string& vectors) {
    return golden_outputs({echo, "faults = 1", vectors});
  };
  CHECK(read("100\n011") == "100 011");
  CHECK(read("# c\n1 0_0\n\n0,1,1 // d\r\n") == "100 011");
  CHECK(read("\"d[0]\";a;d[1]\n0;1;0\n1;0;1\n") == "100 011");
  CHECK(read("1100\n0111\n") == "100 011");
  CHECK_THAT((Bench{echo, "faults = 1\nlatency = 1", "1100\n"}.plan().warnings().at(0)),
             Contains("column for the clock \"clk\""));
  CHECK_THAT(stimulus_refusal("100\n10\n"),
             Contains("stimulus:2: this line has 2 values, where 3"));
  CHECK_THAT(stimulus_refusal("100\n1x0\n"), Contains("stimulus:2: \"1x0\" is not a row"));
  CHECK_THAT(stimulus_refusal("a d[0]\n10\n"), Contains("lacks the input \"d[1]\""));
  CHECK_THAT(stimulus_refusal("100\n#N/A,0,1\n"), Contains("stimulus:2: #N/A"));
  CHECK_THAT(stimulus_refusal("a a d[0]\n"), Contains("stimulus:1:"));
  CHECK_THAT(stimulus_refusal("# none\n"), Contains("no vectors"));
  std::string endless;
  for (int cycle = 0; cycle <= 10'000'000; ++cycle) endless += "100\n";
  CHECK_THAT(stimulus_refusal(endless), Contains("more than 10,000,000 cycles"));
}

TEST_CASE("a dump is sampled just before each clock edge") {
  const std::string changes =
      "#0 $dumpvars 1! 1\" b1 # r0.5 % $end\n#5 0!\n#10 0\" 1! b10 #\n#15 0! $comment 1! $end\n"
      "#20 b11 #\n#20 1!\n#25 0!\n";
  CHECK(golden_outputs({echo, "faults = 1", dump_header + changes}) == "101 010");
  const std::string falling = ".inputs a clk d[1] d[0]\n.outputs a d[1] d[0]\n.latch a q fe clk\n";
  CHECK(golden_outputs({falling, "faults = 1", dump_header + changes}) == "101 010 011");
}

TEST_CASE("a dump's buses may be ascending, split into bits, or given no range") {
  const auto read = [](const std::string& variables, const std::string& values) {
    return golden_outputs({echo, "faults = 1",
                           "$var wire 1 ! clk $end $var wire 1 a a $end " + variables +
                               " $enddefinitions $end #0 0! 1a " + values + " #1 1!"});
  };
  CHECK(read("$var wire 2 d d [0:1] $end", "b10 d") == "101");
  CHECK(read("$var wire 2 d d[1:0] $end", "bHL d") == "110");
  CHECK(read("$var wire 4 d d $end", "b1 d") == "101");
  CHECK(read("$var wire 1 x d [0] $end $var wire 1 y \\d[1] $end", "0x 1y") == "110");
}

TEST_CASE("a dump's scope and clock are found, or asked for") {
  const auto scope = [](const std::string& name, const std::string& code) {
    return "$scope module " + name + " $end $var wire 1 ! tick $end $var wire 1 " + code +
           " a $end $var wire 2 # d $end $upscope $end\n";
  };
  const std::string two = "$scope module top $end\n" + scope("u", "u") + scope("v", "v") +
                          "$upscope $end $enddefinitions $end #0 0! 0u 1v b0 # #1 1!";
  CHECK_THAT(stimulus_refusal(two), Contains("lacks the clock \"clk\"") && Contains("vcd_clock"));
  CHECK_THAT(stimulus_refusal(two, "vcd_clock = 'tick'"), Contains("\"top.u\" and \"top.v\" both"));
  CHECK(golden_outputs({echo, "faults = 1\nvcd_clock = 'tick'\nvcd_scope = 'top.v'", two}) ==
        "100");
  CHECK_THAT(stimulus_refusal(two, "vcd_scope = 'v'"), Contains("no scope \"v\""));
  CHECK_THAT(stimulus_refusal(two, "vcd_scope = 'top'"), Contains("lacks the input \"a\""));
}

TEST_CASE("a reset that is random, or that pulses between clock edges, gets a warning") {
  const std::string resettable =
      ".inputs a clk d[1] d[0]\n.outputs q\n.gate INV A=a Y=n\n.gate TIE Y=one\n"
      ".gate FF_SET_RESET A=d[0] B=n C=one CK=clk Y=q\n";
  const auto warnings = [&](const std::string& stimulus, const std::string& keys = "") {
    std::string all;
    const model::Plan plan =
        Bench{resettable, "faults = 1\nlatency = 1\nlibrary = 'cells.lib'\n" + keys, stimulus}
            .plan();
    for (const std::string& warning : plan.warnings()) {
      if (warning.find("cannot be checked") == std::string::npos) all += warning;
    }
    return all;
  };
  CHECK_THAT(warnings(""), Contains("input \"a\" drives an asynchronous") && !Contains("d[0]"));
  CHECK(warnings("", "input_probability.a = 1").empty());
  const std::string start = dump_header + "#0 0! 1\" b0 # ";
  CHECK(warnings(start + "#1 0\" #2 1! #3 0! 1\" b1 # #4 b0 # #5 1!").empty());
  CHECK_THAT(warnings(start + "#1 0\" #2 1\" #3 1!"), Contains("no clock edge sees"));
  CHECK_THAT(warnings(start + "#1 0\" #2 1! #3 0! 1\" #4 1! #5 0! 0\" #6 1\" #7 1!"),
             Contains("no clock edge sees"));
}

TEST_CASE("of two scopes, the one whose outputs agree is chosen, and one without outputs is not") {
  const std::string netlist = ".inputs a clk\n.outputs q\n.latch a q re clk\n";
  const auto dump = [](const std::string& second_output) {
    return "$scope module u $end $var wire 1 ! clk $end $var wire 1 u a $end $var wire 1 p q $end "
           "$upscope $end $scope module v $end $var wire 1 ! clk $end $var wire 1 v a $end " +
           second_output +
           " $upscope $end $enddefinitions $end #0 0! 0u 1v 0p #1 1! 1p #2 0! #3 1!";
  };
  const Bench both{netlist, "faults = 1\nlatency = 1", dump("$var wire 1 p q $end")};
  CHECK(setup_of(both.plan()).stimulus.dump.value_or(DumpReading()).scope == "v");
  Bench one{netlist, both.keys, dump("")};
  CHECK_THAT(one.refusal(), Contains("in cycle 1, just before time 3, \"q\" is 1 in scope \"u\""));
  one.overrides = {"circuit.vcd_check=warn"};
  CHECK_THAT(one.plan().warnings().at(0), Contains("in cycle 1"));
  one.overrides = {"circuit.vcd_scope=v"};
  CHECK_THAT(one.plan().warnings().at(0), Contains("cannot be checked"));
}

TEST_CASE("a faulty dump is refused") {
  const std::string unknown = dump_header + "#0 0! 1\" bz #\n#5 1!\n";
  CHECK_THAT(stimulus_refusal(unknown),
             Contains("input \"d[1]\" is x or z at the clock edge at time 5"));
  CHECK(golden_outputs({echo, "faults = 1\nvcd_unknown = 'zero'", unknown}) == "100");
  CHECK_THAT(stimulus_refusal(dump_header + "#0 0!"), Contains("no rising edge"));
  CHECK_THAT(stimulus_refusal(dump_header + "#0\n?"), Contains("stimulus:10: cannot read \"?\""));
  CHECK_THAT(stimulus_refusal(dump_header + "#0 b10"), Contains("names no signal"));
  CHECK_THAT(stimulus_refusal(dump_header.substr(0, 50)),
             Contains("stimulus:3: this command has no $end"));
  CHECK_THAT(stimulus_refusal(dump_header + "#0 0! 0\" b0 # #1 1! #2 $dumpoff x! $end #9 $dumpon"),
             Contains("cycles are missing"));
  const std::string begun = dump_header + "#0 0! 0\" b0 # #9 1! #10 0! ";
  CHECK_THAT(stimulus_refusal(begun + "#9 1!"), Contains("goes back from 10 to 9"));
  CHECK_THAT(stimulus_refusal(begun + "#11 x! #12 1! #13 0!"), Contains("x or z until time 12"));
  CHECK(golden_outputs({echo, "faults = 1", begun + "#11 1\" #011.0 1! #11.5 x!"}) == "000 000");
  std::string deep;
  for (int level = 0; level < 1001; ++level) deep += "$scope module m $end\n";
  CHECK_THAT(stimulus_refusal(deep), Contains("stimulus:1001:") && Contains("1000 scopes"));
}

TEST_CASE("Liberty attributes need no quotes or semicolons") {
  const Library library = parse_liberty(
      "library (l) { // note\n voltage : VDD * 0.5;\n cell (\"c\") { area : 2.5e0\n pin (A) { "
      "direction "
      ": \"input\" }\n pin (Y) { direction : output /* c */ ; function : !(A) ; } } }",
      "x.lib");
  CHECK(library.largest_area == 2.5);
  CHECK(library.cells.at("c").type.inverts() == true);
}

TEST_CASE("an attribute gives a flip-flop cell its initial value") {
  const auto bench = [](const std::string& value) {
    return Bench{".inputs a c\n.outputs q\n.subckt $_DFF_P_ D=a C=c Q=q\n.attr init " + value,
                 "faults = 1\nlatency = 1", "0\n0\n"};
  };
  CHECK(golden_outputs(bench("1")) == "1 0");
  CHECK(golden_outputs(bench("x")) == "0 0");
  CHECK_THAT(bench("2").refusal(), Contains("n:4: cannot read this initial value"));
}

TEST_CASE("a Liberty string may hold escaped quotes") {
  const Library library = parse_liberty(
      R"lib(library (l) { comment : "a \"b;\" c:\\"; cell (c) { pin ("1A") { direction : input; }
            pin (Y) { direction : output; function : "!\"1A\""; } } })lib",
      "x.lib");
  CHECK(library.cells.at("c").type.inverts() == true);
}

TEST_CASE("clear_preset_var says what a flip-flop shows when both are active") {
  const auto when_both = [](const std::string& variable, const std::string& values, bool stored) {
    const Library library = parse_liberty(
        library_of(variable, "ff (Q, N) { next_state : 0; clocked_on : K; clear : A; preset : B; " +
                                 values + " }"),
        "x.lib");
    return library.cells.at("c").type.outputs.at(0).evaluate(std::vector<std::uint8_t>{1, 1, 0},
                                                             stored);
  };
  for (const bool stored : {false, true}) {
    CHECK_FALSE(when_both("Q", "", stored));
    CHECK(when_both("N", "", stored));
    CHECK(when_both("Q", "clear_preset_var1 : H;", stored));
    CHECK(when_both("Q", "clear_preset_var1 : N;", stored) == stored);
    CHECK(when_both("N", "clear_preset_var2 : N;", stored) != stored);
    CHECK_FALSE(when_both("N", "clear_preset_var2 : L;", stored));
  }
}

TEST_CASE("a reduced library holds the same cells, and knows where they stood") {
  const std::string text = library_of("A !B", "area : 3; leakage_power () { value : 1; }");
  const std::string reduced = reduced_liberty_cells(text, "folder/x.lib");
  CHECK_THAT(reduced, !Contains("leakage"));
  const LibraryCell cell = parse_liberty("library () {" + reduced + "}", "").cells.at("c");
  CHECK(cell.type.area == 3);
  CHECK(cell.type.outputs.at(0).evaluate(std::vector<std::uint8_t>{1, 0, 0}));
  CHECK(located({cell.file, cell.line}, "") == "x.lib:2: ");
}

TEST_CASE("a faulty library is refused, and a faulty cell is marked") {
  CHECK_THAT(library_refusal("library (l) {\ncell (c) {"),
             Contains("x.lib:2: the file ends inside"));
  CHECK_THAT(library_refusal("library (l) {\n/* open"),
             Contains("x.lib:2: this comment is never closed"));
  CHECK_THAT(library_refusal("library (l) { } }"), Contains("closes nothing"));
  CHECK_THAT(library_refusal("library (l) { }"), Contains("no cells"));
  CHECK_THAT(library_refusal("library (l) { include_file (x); }"), Contains("include_file"));
  CHECK_THAT(library_refusal("library (l) { cell (c) {}\ncell (c) {} }"),
             Contains("also defined on line 1"));
  CHECK_THAT(library_refusal(library_of("A", "area : -1;")),
             Contains("x.lib:2: cell \"c\" has the area"));
  CHECK_THAT(library_refusal(library_of("A", "area : nan;")), Contains("has the area"));
  std::string pins;
  for (int pin = 0; pin < 997; ++pin) pins += "P" + std::to_string(pin) + ",";
  CHECK_THAT(library_refusal(library_of("A", "pin (" + pins + ") { direction : input; }")),
             Contains("more than 1000 pins"));
  for (const char* table :
       {"R H : - : H", "H H : H : L", "H - : - : H, - H : - : L", "H : - : H"}) {
    CHECK_THAT(library_refusal(library_of(
                   "M", std::string("statetable (\"K A\", M) { table : \"") + table + "\"; }")),
               Contains("no plain latch"));
  }
  CHECK_THAT(library_refusal(library_of("A +")), Contains("cannot be read"));
  CHECK_THAT(library_refusal(library_of("A Z")), Contains("reads \"Z\""));
  CHECK(library_refusal(library_of(std::string(200, '(') + "A" + std::string(200, ')'))).empty());
  CHECK_THAT(library_refusal(library_of(std::string(100000, '('))), Contains("cannot be read"));
  CHECK_THAT(library_refusal(library_of("Q", "ff (Q) { next_state : A; clocked_on : K B; }")),
             Contains("one edge of one pin"));
}

}  // namespace upsetmc::circuit::test
