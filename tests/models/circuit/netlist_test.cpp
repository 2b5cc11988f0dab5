#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "models/circuit/netlist/patterns.hpp"
#include "support.hpp"

namespace upsetmc::circuit::test {
namespace {

using Catch::Contains;

const std::string with_library = "faults = 1\nlibrary = 'cells.lib'";
const std::string all_pairs = "00\n01\n10\n11\n";

std::string netlist_refusal(const std::string& netlist, const std::string& keys = "faults = 1") {
  return Bench{netlist, keys}.refusal();
}

std::string types_and_areas(const std::string& netlist, const std::string& keys = "faults = 1") {
  const model::Plan plan = Bench{netlist, keys}.plan();
  const Design& design = *setup_of(plan).design;
  std::string text;
  for (const Cell& cell : design.netlist.cells) {
    text += fmt::format("{}:{} ", design.netlist.type_of(cell).name, design.areas[cell.type]);
  }
  return text;
}

/// Models m1 to m`levels`, each holding `copies` of the next.
std::string nested_models(int levels, int copies) {
  std::string text;
  for (int level = 1; level < levels; ++level) {
    text += fmt::format(".model m{}\n.inputs a\n.outputs y\n", level);
    for (int copy = 0; copy < copies; ++copy) {
      text += fmt::format(".subckt m{} a=a y={}\n", level + 1, copy == 0 ? "y" : "spare");
    }
  }
  return text + fmt::format(".model m{}\n.inputs a\n.outputs y\n.names a y\n0 1\n", levels);
}

}  // namespace

TEST_CASE("bench gates have their truth tables and the documented areas") {
  const std::string gates =
      "# comment\nINPUT(a)\ninput( b )\nOUTPUT(p, q, r, s, t, u, v, w, one)\np = AND(a, b)\n"
      "q = nand(a,b) # why\nr = OR(a, b)\ns = NOR(a, b, a)\nt = XOR(a, b)\nu = XNOR(a, b, one)\n"
      "v = NOT(a)\nw=BUFF(1GAT(0))\n1GAT(0) = DFF(b);\none = vdd\n";
  CHECK(golden_outputs({gates, "faults = 1", all_pairs}) ==
        "010100101 011011101 011011011 101000001");
  CHECK(types_and_areas(gates) ==
        "AND2:6 NAND2:4 OR2:6 NOR3:6 XOR2:12 XNOR3:24 NOT:2 BUF:4 DFF:24 ");
}

TEST_CASE("BLIF covers, constants and latches are read in every form") {
  const std::string blif =
      ".model m\n.inputs a \\\n b\n.outputs p q r s\n.outputs t u v w\n.wire_load_slope 0.00\n"
      ".names a b p\n11 0\n.names a b q\n0- 1\n-0 1\n.names a b r\n00 1\n11 1\n.names a b s\n10 1\n"
      ".names t\n1\n.names u\n.latch a v 1\n.latch b w re NIL 3\n.exdc\n.names a p\n1 1\n.end\n";
  CHECK(golden_outputs({blif, "faults = 1", all_pairs}) == "11101010 11001000 11011001 00101010");
  CHECK(types_and_areas(blif) == "NAND2:4 NAND2:4 XNOR2:12 COVER2:6 DFF:24 DFF:24 ");
}

TEST_CASE("subcircuits are flattened, and their ports and .conn lines are wires") {
  const std::string blif =
      ".model top\n.inputs a b\n.outputs y\n.subckt pair x=a w=b z=n\n.cname u\n.conn n y\n.end\n"
      ".model pair\n.inputs x w\n.outputs z\n.subckt flip i=x o=m\n.names m w z\n11 1\n.end\n"
      ".model flip\n.inputs i\n.outputs o\n.names i o\n0 1\n.end\n";
  CHECK(golden_outputs({blif, "faults = 1", all_pairs}) == "0 1 0 0");
  const model::Plan plan = Bench{blif, "faults = 1\ntargets = 'u.flip_0.o'"}.plan();
  const Netlist& netlist = setup_of(plan).netlist();
  REQUIRE(netlist.cells.size() == 2);
  CHECK(netlist.name_of(netlist.cells[0]) == "u.z");
  CHECK(netlist.name_of(netlist.cells[1]) == "u.flip_0.o");
  const model::Plan earlier = Bench{blif, "faults = 1\ncell_names = 'nets'"}.plan();
  CHECK(setup_of(earlier).netlist().name_of(netlist.cells[0]) == "y");
  CHECK(setup_of(plan).exposure->weights == std::vector<double>{0, 1});
}

TEST_CASE("Liberty functions follow Liberty's precedence, and cells may have several outputs") {
  const std::string blif =
      ".inputs a b c\n.outputs m s k n y\n.gate MUX A=a B=b C=c Y=m\n.gate FILL\n"
      ".subckt ADD A=a B=b C=c Y=s Z=k\n.gate NAND A=a B=b Y=n VDD=power\n.gate ADD A=a B=a C=a\n"
      ".gate _const1_ z=one\n.names one y\n1 1\n.latch a q\n";
  CHECK(golden_outputs({blif, with_library, "000\n001\n010\n011\n100\n101\n110\n111\n"}) ==
        "00011 01011 01011 10111 11011 00111 10101 11101");
  CHECK(types_and_areas(blif, with_library) == "DFF:24 MUX:8 ADD:16 NAND:4 ADD:16 ");
}

TEST_CASE("an asynchronous set or reset acts at once, and holds through the clock edge") {
  const std::string blif =
      ".inputs d reset not_set clk\n.outputs q n\n"
      ".gate FF_SET_RESET A=d B=reset C=not_set CK=clk Y=q Z=n\n";
  CHECK(golden_outputs({blif, with_library, "101\n101\n111\n001\n000\n001\n110\n001\n"}) ==
        "01 10 01 01 10 10 00 01");
}

TEST_CASE("faulty netlists are refused, naming the net or cell and the line") {
  CHECK_THAT(netlist_refusal("INPUT(a)\nOUTPUT(y)\ny = AND(a, b)"),
             Contains("n:3: net \"b\" is undriven"));
  CHECK_THAT(netlist_refusal(".inputs a\n.outputs x y\n.latch a q"),
             Contains("n:2: 2 nets are undriven: \"x\" and \"y\""));
  CHECK_THAT(netlist_refusal("INPUT(a)\ny = NOT(a)\n\ny = BUF(a)"),
             Contains("n:4: net \"y\" has multiple drivers, here and on line 2"));
  CHECK_THAT(netlist_refusal(".inputs a b\n.conn a b"), Contains("multiple drivers"));
  CHECK_THAT(netlist_refusal("INPUT(a)\nx = AND(a, z)\ny = NOT(x)\nz = NOT(y)"),
             Contains("n:2: combinational loop through \"y\", \"z\" and \"x\""));
  CHECK_THAT(netlist_refusal(".inputs a k\n.gate FF_SET_RESET A=a B=q C=a CK=k Y=q", with_library),
             Contains("n:2: combinational loop through \"q\""));
  CHECK_THAT(netlist_refusal("INPUT(a)\ny = MUX(a, a, a)"), Contains("n:2: unknown cell \"MUX\""));
  CHECK_THAT(netlist_refusal("INPUT(a)\ny = NOT(a, a)"),
             Contains("n:2: the NOT that drives \"y\""));
  CHECK_THAT(netlist_refusal("INPUT(a)\ny = AND(a,"), Contains("n:2: cannot read"));
  CHECK_THAT(netlist_refusal("INPUT(a)\ny = AND()"), Contains("n:2: cannot read"));
  CHECK_THAT(netlist_refusal("# nothing"), Contains("no cells"));
  CHECK_THAT(netlist_refusal("INPUT(a)\nq = DFF(a)"), Contains("nothing is observed"));
}

TEST_CASE("faulty BLIF is refused") {
  CHECK_THAT(netlist_refusal(".inputs a\n.gate INV A=a Y=y"),
             Contains("n:2: unknown cell \"INV\"") && Contains("circuit.library"));
  CHECK_THAT(netlist_refusal(".gate NAMD A=a", with_library), Contains("is \"NAND\""));
  CHECK_THAT(netlist_refusal(".subckt $_ALDFF_PP_ D=a"), Contains("unknown cell \"$_ALDFF_PP_\""));
  CHECK_THAT(netlist_refusal(".gate DRIVER A=a", with_library),
             Contains("n:1: cell \"DRIVER\" (cells.lib:74)") && Contains("three-state"));
  CHECK_THAT(netlist_refusal(".gate NAND A=a Y=y", with_library),
             Contains("input \"B\" of \"NAND\""));
  CHECK_THAT(netlist_refusal(".gate INV A=a Q=y", with_library), Contains("no pin \"Q\""));
  CHECK_THAT(netlist_refusal(".gate INV A=a A=b", with_library), Contains("connected twice"));
  CHECK_THAT(netlist_refusal(".latch a q as clk"), Contains("has the type \"as\""));
  CHECK_THAT(netlist_refusal(".latch a q 4"), Contains("initial value \"4\""));
  CHECK_THAT(netlist_refusal(".names a b y\n1 1"), Contains("n:2: cannot read this row"));
  CHECK_THAT(netlist_refusal(".names a y\n1 1\n0 0"), Contains("n:3:") && Contains("both 0 and 1"));
  CHECK_THAT(netlist_refusal(".search more.blif"), Contains("\".search\" is not supported"));
  CHECK_THAT(netlist_refusal(".model m\n.end\n.inputs a"),
             Contains("n:3: \".inputs\" follows .end"));
  CHECK_THAT(netlist_refusal(".model m\n.subckt m"), Contains("n:2: model \"m\" contains itself"));
  CHECK_THAT(netlist_refusal(".model m\n.model m"), Contains("n:2: model \"m\" is defined twice"));
}

TEST_CASE("a hierarchy is limited in depth and in what it flattens to") {
  CHECK(netlist_refusal(nested_models(100, 1)) == "accepted");
  CHECK_THAT(netlist_refusal(nested_models(101, 1)), Contains("nest more than 100 deep"));
  CHECK_THAT(netlist_refusal(nested_models(90, 2)), Contains("at most 10,000,000 cells"));
}

TEST_CASE("a chain of 300,000 gates, listed backwards, needs no deep recursion") {
  std::string chain = "INPUT(n0)\nOUTPUT(n300000)\n";
  for (int i = 300000; i > 0; --i) chain += fmt::format("n{} = XOR(n{}, n0)\n", i, i - 1);
  const findings::Findings found =
      run({chain, "faults = 3\ncycles = 4\nlatency = 1\n[run]\ntrials = 512"});
  CHECK(field(found, "failure_probability.estimate") == 1);
  CHECK_THAT(netlist_refusal(chain.replace(0, 9, "n0 = NOT(n300000)")),
             Contains("combinational loop") && Contains("more"));
}

TEST_CASE("name patterns") {
  CHECK(matches("pc", "pc[3]"));
  CHECK(matches("pc[3]", "pc[3]"));
  CHECK(matches("r?", "r0[7]"));
  CHECK(matches("*.q*", "u1.u2.q"));
  CHECK(matches("regs", "regs[1][2]"));
  CHECK_FALSE(matches("pc[3]", "pc3"));
  CHECK_FALSE(matches("pc", "pc_next"));
  CHECK_FALSE(matches("pc", "pc[0].u.q"));
  CHECK_FALSE(matches("*a", "ab"));
}

}  // namespace upsetmc::circuit::test
