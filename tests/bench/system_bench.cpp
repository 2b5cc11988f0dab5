#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_01.hpp>
#include <filesystem>
#include <stdexcept>

#include "harness.hpp"

namespace upsetmc::bench {
namespace {

const std::string st1_study = R"toml([system]
works = "c and ((a1 and p1) or (a2 and p2))"
[system.components]
c = { rate = "1e-8 /h" }
a1 = { rate = "1e-6 /h" }
p1 = { rate = "1e-6 /h" }
a2 = { rate = "1e-6 /h" }
p2 = { rate = "1e-6 /h" }
)toml";

/// St1 as one would first write it. It keeps a sum and no histogram, which is in its favour.
double scalar_st1_seconds() {
  boost::random::mt19937_64 engine(1);
  boost::random::exponential_distribution<double> exponential;
  boost::random::uniform_01<double> uniform;
  volatile double kept = 0;
  return seconds_per_unit([&] {
    constexpr int traces = 1 << 15;
    double sum = 0;
    for (int trace = 0; trace < traces; ++trace) {
      std::array<double, 5> rates{1e-8, 1e-6, 1e-6, 1e-6, 1e-6};
      while (rates[0] > 0 && ((rates[1] > 0 && rates[2] > 0) || (rates[3] > 0 && rates[4] > 0))) {
        double total = 0;
        for (const double rate : rates) total += rate;
        sum += exponential(engine) / total;
        double rest = uniform(engine) * total;
        std::size_t chosen = 0;
        while (chosen + 1 < rates.size() && (rest -= rates[chosen]) >= 0) ++chosen;
        rates[chosen] = 0;
      }
    }
    kept = sum;
    return double{traces};
  });
}

/// One event of the direct engine. All `count` components must fail, so a trial has that many.
double system_event_seconds(int count) {
  std::string works;
  std::string components;
  for (int i = 0; i < count; ++i) {
    const std::string name = "u" + std::to_string(i);
    works += (i == 0 ? "" : i % 5 == 0 ? ") or (" : " or ") + name;
    components += name + " = { rate = \"" + std::to_string(100 + i % 97) + " FIT\" }\n";
  }
  return seconds_per_trial("[run]\nengine = \"direct\"\n[system]\nworks = \"(" + works +
                           ")\"\n[system.components]\n" + components) /
         count;
}

std::vector<Row> measure_st1() {
  const double trace = seconds_per_trial(st1_study);
  // A trace has two events that matter, unless c fails first; each takes a wait and a choice.
  const double floor = (1 + 4 / 4.01) * (exponential_seconds() + bits_seconds());
  return {{"St1 trace", scalar_st1_seconds() / trace, "x scalar loop", Row::Goal::at_least, 4},
          {"St1 trace", trace / draw_seconds(), "draws"},
          {"St1 trace", trace / floor, "x floor"}};
}

std::vector<Row> measure_system_events() {
  const double small = system_event_seconds(10);
  // The target is the ratio of the logarithms.
  return {{"System event, 10 components", small / draw_seconds(), "draws"},
          {"System event, 1,000 components", system_event_seconds(1000) / small, "x 10 components",
           Row::Goal::at_most, 3}};
}

std::vector<Row> measure_maintenance() {
  // Each trial has about 20 hidden failures, and a test and a repair for each.
  const double tested = seconds_per_trial(R"toml([run]
mission = "1e5 h"
[system]
availability = true
works = "a or b"
components.a = { rate = "1e-4 /h", test_interval = "1 s", repair_time = "1 h" }
components.b = { rate = "1e-4 /h", test_interval = "1 s", repair_time = "1 h" }
)toml");
  return {{"System event, with a test every second", tested / 60 / draw_seconds(), "draws"}};
}

/// Negative if the command fails.
double command_cpu_seconds(std::vector<std::string> words) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
    execvp(arguments[0], arguments.data());
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  if (wait4(child, &status, 0, &usage) < 0 || status != 0) return -1;
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

/// Nothing without SCRAM and the public trees beside the project.
std::vector<Row> measure_fault_trees() {
  std::error_code absent;
  double ours = 0;
  double theirs = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(UPSETMC_ROOT "/../shared/open-psa", absent)) {
    if (file.path().extension() != ".xml") continue;
    const double peer =
        command_cpu_seconds({"scram", "--bdd", "--probability", "true", "-l", "1", file.path()});
    if (peer < 0) return {};
    const double own =
        command_cpu_seconds({UPSETMC_PROGRAM, "exact", file.path(), "--set", "run.mission=1h"});
    if (own < 0) throw std::runtime_error("upsetmc failed on " + file.path().string());
    theirs += peer;
    ours += own;
  }
  if (theirs == 0) return {};
  return {{"Aralia fault trees", ours / theirs, "x SCRAM", Row::Goal::at_most, 1}};
}

const Group maintenance_group("system-maintenance", measure_maintenance, false);
const Group fault_trees_group("fault-trees", measure_fault_trees, false);
const Group st1_group("system", measure_st1);
const Group system_events_group("system-events", measure_system_events, false);

}  // namespace
}  // namespace upsetmc::bench
