#include <array>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_01.hpp>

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

const Group st1_group("system", measure_st1);
const Group system_events_group("system-events", measure_system_events, false);

}  // namespace
}  // namespace upsetmc::bench
