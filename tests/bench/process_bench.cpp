// Whole runs of the program, by the wall clock. Run these when the machine is otherwise idle.
#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <future>
#include <mutex>
#include <stdexcept>

#include "bench/harness.hpp"
#include "store/reader.hpp"

namespace upsetmc::bench {
namespace {

using Words = std::vector<std::string>;

struct ProcessCost {
  double seconds = 0;
  double peak_mib = 0;  ///< Of the largest process, launcher and ranks alike.
};

ProcessCost time_process(Words words) {
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  const auto start = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child == 0) {
    const int sink = open("/dev/null", O_WRONLY);
    dup2(sink, STDOUT_FILENO);
    dup2(sink, STDERR_FILENO);
    execvp(arguments[0], arguments.data());
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  if (wait4(child, &status, 0, &usage) < 0 || status != 0) {
    throw std::runtime_error(words[0] + " failed in the benchmark");
  }
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
          static_cast<double>(usage.ru_maxrss) / 1024};
}

struct RunCost : ProcessCost {
  store::Header header;
  double file_mib = 0;
};

RunCost time_run(int ranks, int threads, const Words& arguments) {
  const auto path = std::filesystem::temp_directory_path() / fmt::format("upsetmc-{}.h5", gettid());
  Words words{UPSETMC_PROGRAM, "run", "-o", path, "--force", "--threads", std::to_string(threads)};
  if (ranks > 1) {
    words.insert(words.begin(), {"mpirun", "-np", std::to_string(ranks), "--allow-run-as-root",
                                 "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl",
                                 "self,vader", "--mca", "oob_tcp_if_include", "lo"});
  }
  words.insert(words.end(), arguments.begin(), arguments.end());
  const ProcessCost process = time_process(words);
  static std::mutex hdf5_in_use;
  const std::scoped_lock lock(hdf5_in_use);
  RunCost cost{process, store::Reader(path).header(),
               static_cast<double>(std::filesystem::file_size(path)) / (1 << 20)};
  std::filesystem::remove(path);
  return cost;
}

/// Runs are timed by their own wall time, which leaves out the launcher and the summary. Other
/// users of a host can only slow a run, so the best of several counts, and the median shows their
/// effect. Two unrelated runs at once show what the machine itself allows.
void add_speedups(const std::string& work, const Words& arguments, std::vector<Row>& rows) {
  constexpr int rounds = 7;
  const auto seconds = [&](int ranks, int threads) {
    return time_run(ranks, threads, arguments).header.wall_seconds;
  };
  // Unconfined, a run of one thread would write its file on the idle second core.
  const auto on_one_core = [&] {
    cpu_set_t core;
    CPU_ZERO(&core);
    CPU_SET(sched_getcpu(), &core);
    sched_setaffinity(0, sizeof core, &core);
    return seconds(1, 1);
  };
  std::vector<double> alone;
  std::vector<double> threads;
  std::vector<double> ranks;
  std::vector<double> unrelated;
  for (int round = 0; round < rounds; ++round) {
    alone.push_back(std::async(std::launch::async, on_one_core).get());
    threads.push_back(seconds(1, 2));
    ranks.push_back(seconds(2, 1));
    auto other = std::async(std::launch::async, seconds, 1, 1);
    const double one = seconds(1, 1);
    unrelated.push_back(1 / (1 / one + 1 / other.get()));
  }
  std::sort(alone.begin(), alone.end());
  const auto add = [&](const char* how, std::vector<double> times, Row::Goal goal) {
    std::sort(times.begin(), times.end());
    rows.push_back({work + how, alone[0] / times[0], "x one core, best", goal, 1.9});
    rows.push_back({work + how, alone[rounds / 2] / times[rounds / 2], "x one core, median"});
  };
  add(", 2 threads", threads, Row::Goal::at_least);
  add(", 2 ranks", ranks, Row::Goal::at_least);
  add(", 2 unrelated runs", unrelated, Row::Goal::none);
}

std::vector<Row> measure_scaling() {
  std::vector<Row> rows;
  add_speedups("Memory sweep", {"example:memory-sizes", "--trials", "2e7"}, rows);
  add_speedups("RCPU structures", {"example:rcpu-structures", "--trials", "1e8"}, rows);
  add_speedups("Costs 1,000-fold apart",
               {"example:memory-sizes", "--set", "memory.size=1MiB", "--set",
                "memory.scrubbing=mixed", "--set", "sweep.run.trials=[5e5, 5e5, 5e8, 5e5]"},
               rows);
  return rows;
}

Words sweep_of(int cases) {
  return {"example:memory-sizes",
          "--set",
          "memory.scrubbing=mixed",
          "--set",
          fmt::format(R"(sweep.memory.size={{from="1 MiB", to="1 PiB", points={}, spacing="log"}})",
                      cases),
          "--checkpoint-interval",
          "2s"};
}

std::vector<Row> measure_processes() {
  using enum Row::Goal;
  double exact = kernels::never;
  for (int repeat = 0; repeat < 10; ++repeat) {
    exact =
        std::min(exact, time_process({UPSETMC_PROGRAM, "exact", "example:memory-sizes"}).seconds);
  }
  const RunCost memory = time_run(2, 1, {"example:memory-sizes"});
  const RunCost rcpu = time_run(2, 1, {"example:rcpu-structures"});
  const RunCost longer = time_run(2, 1, {"example:rcpu-structures", "--trials", "2e8"});
  const RunCost small = time_run(2, 1, sweep_of(1000));
  const RunCost large = time_run(2, 1, sweep_of(10000));
  const auto kib_sent = [](const RunCost& run) {
    return static_cast<double>(run.header.most_message_bytes) / 1024;
  };
  return {{"exact on the paper's sweep, whole process", exact * 1e3, "ms", at_most, 50},
          {"Peak memory, memory sweep", memory.peak_mib, "MiB a rank", at_most, 100},
          {"Peak memory, RCPU structures", rcpu.peak_mib, "MiB a rank", at_most, 100},
          {"Peak memory, RCPU at 200 times the trials", longer.peak_mib, "MiB a rank"},
          {"Sent by a rank, RCPU structures", kib_sent(rcpu), "KiB"},
          {"Sent by a rank, RCPU at 200 times the trials", kib_sent(longer), "KiB"},
          {"10,000 cases of 1e6 trials on 2 ranks, whole process", large.seconds, "s"},
          {"10,000 cases against 1,000, saving every 2 s", large.seconds / small.seconds, "x time"},
          {"Peak memory, 10,000 cases", large.peak_mib, "MiB a rank", at_most, 1024},
          {"File, 10,000 cases", large.file_mib, "MiB"}};
}

/// Cases of a single block cost next to nothing, so rank 0's own work is what is timed.
std::vector<Row> measure_coordination() {
  Words arguments = sweep_of(2000);
  arguments.insert(arguments.end(), {"--trials", "16384"});
  const RunCost run = time_run(1, 1, arguments);
  return {{"Rank 0's time for a case", run.header.wall_seconds / 2000 * 1e3, "ms"}};
}

std::vector<Row> measure_uncertainty() {
  const auto best = [](const std::string& setting) {
    double seconds = kernels::never;
    for (int repeat = 0; repeat < 3; ++repeat) {
      seconds = std::min(seconds, time_process({UPSETMC_PROGRAM, "exact",
                                                "example:memory-uncertainty", "--set", setting})
                                      .seconds);
    }
    return seconds;
  };
  const double usual = best("uncertainty.samples=1000");
  return {{"exact on 1,000 samples of a plain memory, whole process", usual, "s",
           Row::Goal::at_most, 2},
          {"10,000 samples against 1,000", best("uncertainty.samples=10000") / usual, "x time"}};
}

const Group uncertainty_group("uncertainty", measure_uncertainty, false);
const Group scaling_group("scaling", measure_scaling, false);
const Group process_group("process", measure_processes, false);
const Group coordination_group("coordination", measure_coordination, false);

}  // namespace
}  // namespace upsetmc::bench
