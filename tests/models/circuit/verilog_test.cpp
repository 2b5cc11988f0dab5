#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "models/circuit/read/verilog/tokens.hpp"
#include "models/circuit/read/verilog/verilog.hpp"
#include "support.hpp"

namespace upsetmc::circuit::test {
namespace {

using Catch::Contains;

const std::string mapped_keys = "faults = 1\nlibrary = 'cells.lib'\n";

/// "RTL", "accepted" or the message.
std::string verdict_on(const std::vector<VerilogFile>& files) {
  try {
    elaborate(parse_verilog(files));
    return "accepted";
  } catch (const NeedsSynthesis&) {
    return "RTL";
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string verdict_on_body(const std::string& body) {
  const std::string text =
      "module m (input [3:0] a, output y);\nnot (y, a[0]);\n" + body + "\nendmodule";
  return verdict_on({{"f.v", text}});
}

std::string targeted(const std::string& netlist, const std::string& keys) {
  const model::Plan plan = Bench{netlist, mapped_keys + keys}.plan();
  const Setup& setup = setup_of(plan);
  std::string names;
  for (std::size_t cell = 0; cell < setup.netlist().cells.size(); ++cell) {
    if (setup.exposure->weights[cell] == 0) continue;
    names += setup.netlist().name_of(setup.netlist().cells[cell]) + " ";
  }
  return names;
}

}  // namespace

TEST_CASE("Verilog's buses, selects, concatenations and numbers keep their order") {
  const std::string verilog = R"(module m (a, b, y, z, k);
    input [3:0] a; input [0:1] b; output [5:0] y; output [-1:2] z; output [11:0] k;
    wire [5:0] y; wire \odd[name] = b[0];
    assign {y[1:0], y[5:2]} = {b, a[1:0], a[3], \odd[name] }, z = {{2{a[0]}}, n};
    assign #1 k = {4'hA, 3'o5, 2 'b 1_0, 3'd6};
    not #(1, 2) (n, a[2]);
  endmodule)";
  // y = a1 a0 a3 b0 b0 b1, and z = 0 a0 a0 !a2.
  CHECK(golden_outputs({verilog, "faults = 1", "1001 10\n0110 01\n"}) ==
        "0111100111101010110110 1000010000101010110110");
}

TEST_CASE("Verilog's primitives have their truth tables") {
  const std::string verilog = R"(module m (input a, b, output [8:0] y);
    and (y[8], a, b); nand g1 (y[7], a, b), g2 (y[6], a, 1'b1); or (y[5], a, b); nor (y[4], a, b);
    xor (y[3], a, b); xnor (y[2], a, b, b); buf (y[1], y[0], b);
  endmodule)";
  CHECK(golden_outputs({verilog, "faults = 1", "00\n01\n10\n11\n"}) ==
        "011010100 011101111 010101000 100100011");
}

TEST_CASE("modules and cells take named and ordered pins, and supplies are passed over") {
  const std::string verilog = R"(`timescale 1ns/1ps
    `define POWER
    module pair (.both({p, q}), out, spare); input p, q, spare; output out;
      (* note = "x" *) MUX u (p, q, 1'b1, out); endmodule
    module NAND (Y, A, B); output Y; input A, B; endmodule
    module top (
    `ifdef POWER inout VDD, input VSS, `elsif OTHER input no, `else input never, `endif
        input [1:0] a, output x, y, z, w);
      pair one (.out(x), .both(a), .spare()), two (1, y, );
      NAND three (z, a[1], VDD); /* c */ INV four (.A(VSS), .Y(w), .VDD(VDD), .VSS(VSS)); // c
      FILL f (); TAP t (.VPWR(VDD), .VGND(VSS));
      specify (a *> x) = 1; endspecify
    endmodule)";
  const Bench bench{verilog, mapped_keys + "latency = 1", "01\n10\n"};
  CHECK(golden_outputs(bench) == "1111 0101");
  const model::Plan plan = bench.plan();
  CHECK(setup_of(plan).netlist().passed_over_cells == 2);
  CHECK(setup_of(plan).netlist().supply_pins == 4);
  CHECK_THAT(plan.warnings().at(0),
             Contains("n:4: pins without names") && Contains("A, B, C and Y"));
}

TEST_CASE("a pattern for an instance selects its own cells, and a register has its own name") {
  const std::string verilog = R"(
    module leaf (input i, output o); INV _1_ (.A(i), .Y(o)); endmodule
    module alu (input a, output s); leaf in (a, n); BUF out (.A(n), .Y(s)); endmodule
    module top (input clk, d, output y);
      FF _2_ (.A(d), .CK(clk), .Y(state)); assign tap = state; alu alu (state, y);
    endmodule)";
  const std::string text = "//\n" + verilog;
  CHECK(targeted(text, "") == "state alu.out alu.in._1_ ");
  CHECK(targeted(text, "targets = 'alu.*'") == "alu.out alu.in._1_ ");
  CHECK(targeted(text, "targets = 'alu'") == "alu.out alu.in._1_ ");
  CHECK(targeted(text, "targets = 'alu.in.*'") == "alu.in._1_ ");
  CHECK(targeted(text, "targets = ['alu.a', 'y*']") == "state alu.out ");
  CHECK(targeted(text, "targets = 'alu.*'\ncell_names = 'nets'") == "_2_ alu.out alu.in._1_ ");
  CHECK(targeted(text, "top = 'alu'") == "out in._1_ ");
  const Bench flat{".inputs a\n.outputs y\n.names a x\n0 1\n.conn x u.i\n.names x y\n0 1",
                   "faults = 1\ntargets = 'u.*'"};
  CHECK_THAT(flat.plan().warnings().at(0), Contains("the netlist was flattened"));
}

TEST_CASE("a macro's outputs become inputs, and its inputs are observed") {
  const std::string verilog = R"(module top (input clk, a, output y);
      wire [1:0] q; FF f (.A(a), .CK(clk), .Y(address)); NAND g (.A(q[1]), .B(q[0]), .Y(y));
      RAM2 ram (.CLK(clk), .A(address), .Q(q), .VDD(VDD));
    endmodule)";
  CHECK_THAT((Bench{verilog, mapped_keys}.refusal()),
             Contains("n:3: unknown cell \"RAM2\"") && Contains("circuit.macros"));
  CHECK_THAT((Bench{verilog, mapped_keys + "macros = ['RAM?', 'ram']"}.refusal()),
             Contains("no instance is of the macro \"ram\""));
  const model::Plan plan = Bench{verilog, mapped_keys + "macros = 'RAM?'"}.plan();
  const Netlist& netlist = setup_of(plan).netlist();
  CHECK(netlist.names_of(netlist.inputs) == std::vector<std::string>{"a", "ram.Q[1]", "ram.Q[0]"});
  CHECK(netlist.names_of(netlist.outputs) == std::vector<std::string>{"y", "ram.A"});
  CHECK(netlist.clocking.plain);
  CHECK_THAT(plan.warnings().at(0), Contains("macros are random"));
}

TEST_CASE("RTL is told from a netlist") {
  for (const char* body :
       {"always @(*) q = a;", "reg r;", "assign w = ~a[0];", "assign w = a[0] ? a[1] : a[2];",
        "wire [W-1:0] w;", "leaf #(4) u (a);", "leaf u [3:0] (a);", "leaf u (.*);", "leaf u (.a);",
        "`include \"x.vh\"", "assign w = `ONE;", "wire [7:0] memory [0:3];", "state_t s;",
        "assign w = a[0+:2];", "assign w = '1;", "assign w = f(a);", "(* init = 1'h1 *) wire w;",
        "wire signed [1:0] s; wire [3:0] w = s;"}) {
    CAPTURE(body);
    CHECK(verdict_on_body(body) == "RTL");
  }
}

TEST_CASE("faulty Verilog is refused at its line") {
  for (const auto& [body, message] : std::vector<std::pair<std::string, std::string>>{
           {"wire w", "f.v:4: found \"endmodule\" where \";\" should be"},
           {"assign w = a[4];", "f.v:3: this is not a part of \"a\", whose range is [3:0]"},
           {"assign w = a[0:1];", "f.v:3: this is not a part"},
           {"assign w = y[0];", "f.v:3: net \"y\" is not a bus"},
           {"assign w = y; wire [1:0] w;", "f.v:3: net \"w\" already has another width"},
           {"assign w = 2'b12;", "f.v:3: cannot read the number"},
           {"and (w, a, y);", "f.v:3: a pin of this and is given 4 bits"},
           {"not g (v, y), g (w, y);", "f.v:3: two instances are called \"g\""},
           {"bufif1 (w, y, y);", "f.v:3: \"bufif1\" is three-state"},
           {"not (y, a[1]);", "f.v:3: net \"y\" has multiple drivers, here and on line 2"},
           {"not (v, w); assign w = 1'bz;", "f.v:3: net \"w\" is undriven"},
           {"m again (a, w);", "f.v:3: module \"m\" contains itself"},
           {"/* open", "f.v:3: this /* is never closed"},
           {"`endif", "f.v:3: `endif follows no `ifdef"},
           {"wire [1048576:0] w;", "f.v:3: this is wider than 1,048,576 bits"},
           {"assign w = {2000{{2000{y}}}};", "f.v:3: this is wider than"},
           {"assign w = " + std::string(102, '{'), "f.v:3: brackets nest more than 100 deep"}}) {
    CHECK_THAT(verdict_on_body(body), Contains(message));
  }
  const VerilogFile top{"top.v",
                        "module top (input [1:0] a, output y);\nleaf u (a, y);\nendmodule\n"};
  const auto with_leaf = [&](std::string_view text) { return verdict_on({top, {"leaf.v", text}}); };
  CHECK(with_leaf("module leaf (input [1:0] i, output o); not (o, i[0]); endmodule") == "accepted");
  CHECK_THAT(with_leaf("module leaf (input [1:0] i, output o);\nnot (o, j); endmodule"),
             Contains("leaf.v:2: net \"u.j\" is undriven"));
  CHECK_THAT(with_leaf("module leaf (input i, output o); not (o, i); endmodule"),
             Contains("top.v:2: port \"i\" of \"leaf\" has the width 1, and is given 2"));
  CHECK_THAT(with_leaf("module leaf (i); endmodule"),
             Contains("leaf.v:1: port \"i\" has no direction"));
  CHECK_THAT(with_leaf("module other (input i); not (o, i); endmodule"),
             Contains("set circuit.top to top or other"));
}

}  // namespace upsetmc::circuit::test
