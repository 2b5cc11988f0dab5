#include "support.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <fstream>
#include <sstream>

#include "models/circuit/model_kind.hpp"

namespace upsetmc::circuit::test {
namespace {

study::Bundle files_of(const Bench& bench) {
  static const std::string library = [] {
    std::ostringstream text;
    text << std::ifstream("tests/models/circuit/designs/cells.lib").rdbuf();
    return text.str();
  }();
  return {{"n", bench.netlist}, {"stimulus", bench.stimulus}, {"cells.lib", library}};
}

std::string study_of(const Bench& bench) {
  return fmt::format("[circuit]\nnetlist = 'n'\n{}{}\n",
                     bench.stimulus.empty() ? "" : "stimulus = 'stimulus'\n", bench.keys);
}

}  // namespace

model::Plan Bench::plan() const {
  return testing::read_study(study_of(*this), {model_kind()}, overrides, files_of(*this));
}

std::string Bench::refusal() const {
  return testing::refusal(study_of(*this), {model_kind()}, overrides, files_of(*this));
}

findings::Findings run(const Bench& bench) {
  const model::Plan plan = bench.plan();
  const kernels::Tally tally = testing::simulate(plan);
  return testing::describe(plan, 0, &tally);
}

double field(const findings::Findings& findings, const std::string& key) {
  return findings.fields.number(key).value_or(std::nan(""));
}

std::string golden_outputs(Bench bench) {
  bench.overrides.emplace_back("circuit.latency=1");
  const std::uint64_t cycles = setup_of(bench.plan()).stimulus.cycles;
  bench.overrides.push_back(fmt::format("circuit.golden_cycles={}", cycles));
  const findings::Findings findings = testing::describe(bench.plan());
  std::string outputs;
  for (const auto& row : findings.tables.at(0).rows) {
    outputs += (outputs.empty() ? "" : " ") + std::get<std::string>(row[2]);
  }
  return outputs;
}

std::string random_netlist(std::mt19937_64& random, std::size_t cells, bool clocked_freely) {
  std::vector<std::string> gates = {".gate INV A={0} Y={4}",
                                    ".gate INV A={0} Y={4}",
                                    ".names {0} {4}\n0 1",
                                    ".gate BUF A={0} Y={4}",
                                    ".gate TIE Y={4}",
                                    ".gate NAND A={0} B={1} Y={4}",
                                    ".gate MUX A={0} B={1} C={2} Y={4}",
                                    ".gate ADD A={0} B={1} C={2} Y={4} Z={4}z",
                                    ".names {0} {1} {4}\n01 1\n10 1",
                                    ".names {0} {1} {2} {4}\n1-- 1\n-1- 1\n--1 1",
                                    ".names {0} {1} {2} {4}\n011 0",
                                    ".names {0} {1} {2} {3} {4}\n1001 1\n-11- 1",
                                    ".latch {5} {4} 1",
                                    ".latch {5} {4} re clk 0",
                                    ".gate FF A={5} CK=clk Y={4} Z={4}z",
                                    ".gate FF_ENABLE A={5} B={0} CK=clk Y={4}",
                                    ".gate FF_SET_RESET A={5} B={0} C={1} CK=clk Y={4} Z={4}z"};
  std::vector<std::string> nets{"one", "a", "b", "c"};
  if (clocked_freely) {
    gates.insert(gates.end(),
                 {".gate LATCH A={0} CK={6} Y={4}", ".latch {0} {4} al {6} 1",
                  ".gate LATCH_RESET A={0} B={1} CK={6} Y={4}",
                  ".gate CLOCK_GATE A={0} CK={6} Y={4}", ".gate NAND A={0} B=clk Y={4}",
                  ".latch {5} {4} fe {6} 0", ".gate FF A={5} CK={6} Y={4} Z={4}z",
                  ".gate FF_SET_RESET A={5} B={0} C={1} CK={6} Y={4}"});
    nets.emplace_back("clk");
  }
  const auto earlier = [&] {
    const std::size_t reach =
        random() % 2 == 0 ? std::min<std::size_t>(nets.size(), 3) : nets.size();
    return nets[nets.size() - 1 - random() % reach];
  };
  std::string text = ".model random\n.inputs a b clk c\n.names one\n1\n.latch a first re clk\n";
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const std::string& gate = gates[random() % gates.size()];
    const std::vector<std::string> pins{earlier(),
                                        earlier(),
                                        earlier(),
                                        earlier(),
                                        fmt::format("n{}", cell),
                                        fmt::format("n{}", random() % cells)};
    text += fmt::format(fmt::runtime(gate + "\n"), pins[0], pins[1], pins[2], pins[3], pins[4],
                        pins[5], clocked_freely && random() % 2 == 0 ? earlier() : "clk");
    nets.push_back(pins[4]);
    if (gate.ends_with('z')) nets.push_back(pins[4] + "z");
  }
  text += ".outputs " + nets.back();
  for (std::size_t output = 0; output < 1 + cells / 10; ++output) text += " " + earlier();
  return text + "\n.end\n";
}

double chi_square_p_value(double statistic, double freedom) {
  return boost::math::gamma_q(freedom / 2, statistic / 2);
}

}  // namespace upsetmc::circuit::test
