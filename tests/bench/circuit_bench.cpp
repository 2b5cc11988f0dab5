#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <optional>
#include <stdexcept>

#include "bench/harness.hpp"
#include "kernels/circuit/evaluate.hpp"
#include "models/circuit/baseline.hpp"
#include "models/circuit/case.hpp"
#include "models/circuit/model_kind.hpp"
#include "study/study.hpp"
#include "support/studies.hpp"

namespace upsetmc::bench {
namespace {

struct ChildCost {
  double seconds = 0;
  double peak_bytes = 0;
};

/// Runs a program in `folder`, with its output dropped. Nothing if it is missing or fails.
std::optional<ChildCost> child_cost(std::vector<std::string> words, const std::string& folder) {
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  rusage usage{};
  if (error != 0 || wait4(child, &status, 0, &usage) != child || status != 0) return std::nullopt;
  const auto seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  return ChildCost{seconds(usage.ru_utime) + seconds(usage.ru_stime),
                   1024.0 * static_cast<double>(usage.ru_maxrss)};
}

std::string scratch_folder() {
  std::string folder = std::filesystem::temp_directory_path() / "upsetmc-bench-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot create " + folder);
  return folder;
}

const std::string benchmark_netlists = UPSETMC_ROOT "/../shared/netlists";

/// CPU seconds for one fault-free pattern-cycle of ABC's `&sim`. The difference between a long and
/// a short run takes out its start and its reading of the file.
std::optional<double> abc_seconds(const std::string& name, int frames) {
  const auto best_of_three = [&](int count) -> std::optional<double> {
    const std::string script =
        fmt::format("read_bench {}.bench; strash; &get; &sim -W 64 -F {}", name, count);
    std::optional<double> best;
    for (int repeat = 0; repeat < 3; ++repeat) {
      const auto cost = child_cost({"berkeley-abc", "-c", script}, benchmark_netlists);
      if (!cost) return std::nullopt;
      best = std::min(cost->seconds, best.value_or(cost->seconds));
    }
    return best;
  };
  const auto long_run = best_of_three(frames + 1);
  const auto short_run = best_of_three(1);
  if (!long_run || !short_run) return std::nullopt;
  return (*long_run - *short_run) / (2048.0 * frames);
}

/// The compiled cycle alone, with no stimulus, hits or tally.
double bare_cycle_seconds(const circuit::Setup& setup) {
  const kernels::circuit::Baseline baseline = circuit::make_baseline(setup, {});
  const kernels::circuit::Program& program = baseline.program;
  std::vector<kernels::circuit::Signal> slots(program.slots);
  return seconds_per_unit([&] {
    for (int cycle = 0; cycle < 100; ++cycle) {
      kernels::circuit::Cursor cursor;
      evaluate(program, slots.data(), cursor, static_cast<std::uint32_t>(program.ops.size()));
    }
    return 100.0 * kernels::circuit::pass_trials;
  });
}

void add_circuit_rows(const std::string& name, int abc_frames, std::vector<Row>& rows) {
  constexpr double latency = 100;
  const std::string study = fmt::format(
      "[circuit]\nnetlist = {}\nlatency = {}\ncycles = 10000\ngate_failure_rate = 1e-6\n",
      study::toml_string(benchmark_netlists + "/" + name + ".bench"), latency);
  const model::Plan plan = testing::read_study(study, {circuit::model_kind()});
  const circuit::Setup& setup =
      dynamic_cast<const circuit::CircuitCase&>(*plan.cases()[0].model).setup();
  const std::string one_hit_a_slice =
      fmt::format("circuit.gate_failure_rate={}", 1e-6 / setup.dose.expected_faults);
  const double seconds = seconds_per_trial(study, {one_hit_a_slice}) / latency;

  static std::map<std::string, std::optional<double>> abc;
  if (!abc.contains(name)) abc[name] = abc_seconds(name, abc_frames);
  rows.push_back({name + " trial-cycles", 1e-6 / seconds, "million/s"});
  if (const std::optional<double> baseline = abc[name]) {
    rows.push_back({name + " ABC &sim pattern-cycles", 1e-6 / *baseline, "million/s"});
    rows.push_back(
        {name + " trial-cycles", *baseline / seconds, "x ABC &sim", Row::Goal::at_least, 3});
  } else {
    fmt::print(stderr, "circuit: skipped the comparison with ABC, as berkeley-abc is absent\n");
  }
  const double floor = bare_cycle_seconds(setup) + exponential_seconds() / latency;
  rows.push_back({name + " trial-cycle", seconds / floor, "x floor"});
}

const Group circuit_speed("circuit", [] {
  std::vector<Row> rows;
  if (!std::filesystem::is_directory(benchmark_netlists)) {
    fmt::print(stderr, "circuit: skipped s5378 and s38417, as ../shared/netlists is absent\n");
    return rows;
  }
  add_circuit_rows("s5378", 4000, rows);
  add_circuit_rows("s38417", 600, rows);
  return rows;
});

/// Rings of a register and seven gates, as Verilog. `storage` is the text of register {0}, which
/// stores d{0} in q{0}.
std::string ring_netlist(int registers, const std::vector<std::string>& storage) {
  std::string text =
      "module ring (input clk, clk2, input [7:0] a, output [7:0] y, inout VPWR, VGND);\n";
  for (int i = 0; i < registers; ++i) {
    std::string last = fmt::format("q{}", i);
    for (int gate = 0; gate < 7; ++gate) {
      const std::string net = gate == 6 ? fmt::format("d{}", i) : fmt::format("n{}_{}", i, gate);
      const std::string other = gate == 0 ? fmt::format("a[{}]", i % 8)
                                          : fmt::format("q{}", (i + gate * gate) % registers);
      text += fmt::format(
          "sky130_fd_sc_hd__{}_1 u{} (.A({}), .B({}), .Y({}), .VPWR(VPWR), .VGND(VGND));\n",
          gate % 3 == 0 ? "xnor2" : "nand2", net, last, other, net);
      last = net;
    }
    const std::string& kind = storage[static_cast<std::size_t>(i) % storage.size()];
    text += fmt::format(fmt::runtime(kind), i, i / 32 * 32) + "\n";
    if (i < 8) text += fmt::format("assign y[{0}] = d{0};\n", i);
  }
  return text + "endmodule\n";
}

std::string flip_flop_on(const std::string& clock) {
  return "sky130_fd_sc_hd__dfxtp_1 f{0} (.D(d{0}), .Q(q{0}), .CLK(" + clock + "));";
}

/// The registers of each kind of clocking. {1} is the first of a group of 32.
std::vector<std::pair<std::string, std::vector<std::string>>> kinds_of_clocking() {
  std::vector<std::string> gated(32, flip_flop_on("g{1}"));
  gated[0] += "sky130_fd_sc_hd__dlclkp_1 c{0} (.CLK(clk), .GATE(d{0}), .GCLK(g{0}));";
  std::vector<std::string> divided(32, flip_flop_on("q{1}"));
  divided[0] = flip_flop_on("clk");
  return {{"one clock", {flip_flop_on("clk")}},
          {"two clocks", {flip_flop_on("clk"), flip_flop_on("clk2")}},
          {"both edges", {flip_flop_on("clk"), "not (k{0}, clk);" + flip_flop_on("k{0}")}},
          {"gated clocks", gated},
          {"divided clocks", divided},
          {"latches",
           {"sky130_fd_sc_hd__dlxtn_1 m{0} (.D(d{0}), .Q(h{0}), .GATE_N(clk));"
            "sky130_fd_sc_hd__dlxtp_1 s{0} (.D(h{0}), .Q(q{0}), .GATE(clk));"}}};
}

const Group circuit_clocking(
    "circuit-clocking",
    [] {
      std::vector<Row> rows;
      const std::string library = benchmark_netlists + "/sky130/sky130hd_tt.lib.gz";
      if (!std::filesystem::exists(library)) {
        fmt::print(stderr, "circuit-clocking: skipped, as ../shared/netlists is absent\n");
        return rows;
      }
      const std::string folder = scratch_folder();
      const std::string netlist = folder + "/ring.v";
      const std::string study =
          fmt::format("[circuit]\nnetlist = {}\nlibrary = {}\nfaults = 1\nlatency = 50\n",
                      study::toml_string(netlist), study::toml_string(library));
      double plain = 0;
      for (const auto& [name, storage] : kinds_of_clocking()) {
        std::ofstream(netlist) << ring_netlist(512, storage);
        const model::Plan plan = testing::read_study(study, {circuit::model_kind()});
        const auto& model = dynamic_cast<const circuit::CircuitCase&>(*plan.cases()[0].model);
        const double seconds =
            seconds_per_trial(study) / static_cast<double>(model.setup().netlist().cells.size());
        if (plain == 0) {
          plain = seconds;
          continue;
        }
        rows.push_back(
            {name + ", a cell-cycle", seconds / plain, "x one clock", Row::Goal::at_most, 4});
      }
      std::ofstream(netlist) << ring_netlist(3750, {flip_flop_on("clk")});
      std::ofstream(folder + "/ring.toml") << study;
      const auto cost = child_cost({UPSETMC_PROGRAM, "exact", "ring.toml"}, folder);
      std::filesystem::remove_all(folder);
      if (!cost) throw std::runtime_error("upsetmc did not read the Verilog; is it built?");
      rows.push_back(
          {"loading 30,000 cells and a 12 MB library", cost->seconds, "s", Row::Goal::at_most, 2});
      return rows;
    },
    false);

/// One cell in ten is a flip-flop, and the gates form a chain as deep as their number.
void write_deep_circuit(const std::string& path, std::uint64_t cells) {
  std::ofstream file(path);
  file << "INPUT(n0)\nOUTPUT(n" << cells << ")\n";
  for (std::uint64_t cell = cells; cell >= 1; --cell) {
    const std::uint64_t other = (cell * 2654435761U) % 1000;
    const std::uint64_t before = cell % 10 == 6 ? cell - 2 : cell - 1;
    if (cell % 10 == 5) {
      file << fmt::format("n{} = DFF(n{})\n", cell, std::min(cells, cell + other));
    } else {
      file << fmt::format("n{} = {}(n{}, n{})\n", cell, cell % 3 == 0 ? "XOR" : "NAND", before,
                          cell - 1 - std::min(other, cell - 1));
    }
  }
}

ChildCost whole_run_cost(std::uint64_t cells) {
  const std::string folder = scratch_folder();
  write_deep_circuit(folder + "/deep.bench", cells);
  const auto cost =
      child_cost({UPSETMC_PROGRAM, "run", "deep.bench", "--set", "circuit.faults=1", "--set",
                  "circuit.cycles=200", "--trials", "5120", "--threads", "1"},
                 folder);
  std::filesystem::remove_all(folder);
  if (!cost) throw std::runtime_error("upsetmc did not run the large circuit; is it built?");
  return *cost;
}

const Group circuit_size(
    "circuit-size",
    [] {
      const ChildCost quarter = whole_run_cost(250'000);
      const ChildCost whole = whole_run_cost(1'000'000);
      return std::vector<Row>{
          {"a million cells, whole process", whole.seconds, "s"},
          {"a million cells, time per cell", whole.seconds / quarter.seconds / 4, "x 250,000 cells",
           Row::Goal::at_most, 2},
          {"a million cells, peak memory", whole.peak_bytes / (1U << 20U), "MiB",
           Row::Goal::at_most, 2048}};
    },
    false);

}  // namespace
}  // namespace upsetmc::bench
