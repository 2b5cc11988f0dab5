#pragma once

#include <functional>
#include <string>
#include <vector>

namespace upsetmc::bench {

/// CPU seconds for one unit of work on this thread: the best of several repeats. `work` does some
/// and returns how many units it did.
double seconds_per_unit(const std::function<double()>& work);

/// The same for one trial of a study's first case, through the product's own blocks and tally.
double seconds_per_trial(const std::string& study, const std::vector<std::string>& overrides = {});

/// One Boost.Random exponential variate on mt19937_64.
double draw_seconds();
/// One exponential variate, or 64 random bits, from the vector generator on the current
/// instruction set: what a kernel's floor is made of.
double exponential_seconds();
double bits_seconds();

/// One line of the benchmark's table.
struct Row {
  enum class Goal { none, at_most, at_least };

  std::string work;
  double value = 0;
  std::string unit;  ///< "draws", "x scalar loop", "x floor", "ns".
  Goal goal = Goal::none;
  double target = 0;
};

/// Adds a group of measurements to the benchmark. Define one at namespace scope. It runs once for
/// each instruction set, or on the best one only.
struct Group {
  Group(std::string name, std::function<std::vector<Row>()> measure, bool each_isa = true);

  struct Entry {
    std::string name;
    std::function<std::vector<Row>()> measure;
    bool each_isa;
  };
  static std::vector<Entry>& groups();
};

}  // namespace upsetmc::bench
