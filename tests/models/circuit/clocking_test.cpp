#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "support.hpp"

namespace upsetmc::circuit::test {
namespace {

using Catch::Contains;

const std::string one_fault = "faults = 1\nlibrary = 'cells.lib'\n";

/// "plain: clk", or "steps: a b".
std::string clocking_of(const std::string& netlist, const std::string& keys = "") {
  const model::Plan plan = Bench{netlist, one_fault + keys}.plan();
  const Clocking& clocking = setup_of(plan).netlist().clocking;
  std::string text = clocking.plain ? "plain:" : "steps:";
  for (const Clock& clock : clocking.clocks) text += " " + clock.name;
  return text;
}

/// A counter whose every stage clocks the next.
std::string ripple_counter(int stages) {
  std::string text = fmt::format(".inputs q0\n.outputs q{}\n", stages);
  for (int i = 1; i <= stages; ++i) {
    text += fmt::format(".latch n{0} q{0} re q{1}\n.names q{0} n{0}\n0 1\n", i, i - 1);
  }
  return text;
}

}  // namespace

TEST_CASE("clocks are traced through buffers, told by their names, or asked for") {
  const std::string start =
      ".inputs a clk other\n.outputs q\n.names clk late\n0 1\n.latch a q re clk\n";
  CHECK(clocking_of(start + ".latch q r fe late") == "plain: clk");
  CHECK(setup_of(Bench{start + ".latch q r fe late"}.plan()).netlist().cells.size() == 2);
  CHECK(clocking_of(start + ".latch q r re other") == "steps: clk other");
  CHECK(clocking_of(start + ".latch q r re other", "clocks = 'clk'") == "steps: clk");
  for (const char* more : {".latch q r re late", ".latch a r re q", ".names a late y\n11 1",
                           ".outputs late", ".latch a r ah other"}) {
    CHECK(clocking_of(start + more) == "steps: clk");
  }
  const auto gated = [](const std::string& name) {
    return fmt::format(".inputs clk_en {0}\n.outputs q\n.names clk_en {0} g\n11 1\n.latch q q re g",
                       name);
  };
  CHECK(clocking_of(gated("sys_clk_i")) == "steps: sys_clk_i");
  CHECK(clocking_of(gated("tick"), "clocks = 't*'") == "steps: tick");
  CHECK_THAT(Bench{gated("tick")}.refusal(), Contains("n:1: the clock could be clk_en or tick"));
  CHECK_THAT((Bench{gated("tick"), "clocks = 'tock'"}.refusal()), Contains("matches no input"));
}

TEST_CASE("within a cycle the inputs change, the clock rises, and the clock falls") {
  // q1 passes to q2 on the falling edge, and to q3 on the next rising one. The latch takes q1 while
  // the clock is high, too late for q4. q5 samples the clock itself, after it has risen.
  const std::string blif =
      ".inputs d clk\n.outputs q1 q2 q3 open q4 q5\n.latch d q1 re clk\n.latch q1 q2 fe clk\n"
      ".latch q2 q3 re clk\n.latch q1 open ah clk\n.latch open q4 re clk\n.latch clk q5 re clk\n";
  CHECK(golden_outputs({blif, "faults = 1", "1\n0\n0\n0\n"}) == "000000 110101 001011 000001");
}

TEST_CASE("a hit on a clock gate swallows a pulse or adds one, and ideal buffers are never hit") {
  const std::string blif =
      ".inputs en clk\n.outputs q\n.gate BUF A=clk Y=late\n.names late en g\n11 1\n"
      ".gate FF A=n CK=g Y=q Z=n\n";
  for (const char* stimulus : {"0\n0\n", "1\n1\n"}) {
    Bench bench{blif, one_fault + "latency = 2\ntargets = 'g'\n[run]\ntrials = 1000", stimulus};
    const findings::Findings found = run(bench);
    CHECK(field(found, "slices.masked") == 0);
    CHECK(field(found, "cells") == 2);
    bench.overrides = {"circuit.targets=late", "circuit.clock_buffers=gates"};
    CHECK(field(run(bench), "outcomes.masked") == (stimulus[0] == '0' ? 1 : 0));
  }
}

TEST_CASE("a reset clears a hit on a latch that is closing") {
  // The reset ends while the clock is high, and y then shows what the latch holds.
  const Bench bench{
      ".inputs d clk\n.outputs y\n.gate LATCH_RESET A=d B=r CK=clk Y=n\n"
      ".latch d r re clk 1\n.names n r clk y\n101 1\n",
      one_fault + "latency = 1\ntargets = 'n'\n[run]\ntrials = 100", "0\n"};
  CHECK(field(run(bench), "outcomes.masked") == 1);
}

TEST_CASE("an output that follows the clock is compared while the clock is high too") {
  const Bench bench{".inputs d clk\n.outputs y\n.latch d q fe clk\n.names q clk y\n11 1\n",
                    "faults = 1\nlatency = 1\ntargets = 'q'\n[run]\ntrials = 1000"};
  CHECK(field(run(bench), "outcomes.visible") == 1);
}

TEST_CASE("a loop through a clock pin or an open latch is refused unless it settles") {
  const std::string start = ".inputs a clk\n.outputs q\n";
  const std::string stops_itself = start + ".names q clk g\n01 1\n.latch a q re g\n";
  CHECK(golden_outputs({stops_itself, "faults = 1", "0\n1\n0\n0\n"}) == "0 0 1 1");
  const std::string holds = start + ".names a q d\n1- 1\n-1 1\n.latch d q ah clk\n";
  CHECK(golden_outputs({holds, "faults = 1", "0\n1\n0\n0\n"}) == "0 0 1 1");
  CHECK_THAT(Bench{start + ".names q n\n0 1\n.latch n q ah clk\n"}.refusal(),
             Contains("n:5: loop through \"q\""));
  // Each edge of g toggles q or r, and so makes the next edge.
  const std::string rings =
      ".names q r clk g\n100 1\n010 1\n001 1\n111 1\n.names q n\n0 1\n.names r m\n0 1\n"
      ".latch n q re g\n.latch m r fe g\n";
  CHECK_THAT(Bench{start + rings}.refusal(), Contains("loop through \"r\""));
}

TEST_CASE("a clock may ripple through 256 stages") {
  CHECK(Bench{ripple_counter(256), "faults = 1"}.refusal() == "accepted");
  CHECK_THAT((Bench{ripple_counter(257), "faults = 1"}.refusal()), Contains("256 stages"));
}

}  // namespace upsetmc::circuit::test
