#pragma once

#include <map>
#include <optional>
#include <vector>

#include "models/system/exact/solution.hpp"

namespace upsetmc::system {

/// How often, and for how long, a design that goes on after a failure is down. Every member may
/// throw Unsolved.
class Availability {
 public:
  struct Means {
    double unavailability = 0;
    std::optional<double> failures_per_hour;
  };

  Availability(const Design& design, std::uint64_t most_states, double mission_hours);

  /// The probability of being failed at a time within the mission; at a test, just before it.
  double at(double hours) { return combination_.evaluate(hours).fails; }
  Means over_mission();
  double in_long_run();
  /// Times that show the course of the unavailability; none if the tests are too many to draw.
  std::vector<double> telling_times() const;

  /// Each component's importance to the unavailability at the end of the mission, or to its mean.
  std::vector<Importance> importances(const Design& design, std::uint64_t most_states, bool at_end);

 private:
  /// Integrals over time, of the unavailability and of the failure frequency.
  struct Areas {
    double down = 0;
    double failures = 0;

    void add(const Areas& other, double weight = 1) {
      down += weight * other.down;
      failures += weight * other.failures;
    }
  };
  using Tests = std::span<const TestCalendar::Test>;
  /// Those of the long run, or none for the sources' own.
  using Readings = std::span<const Source::Reading>;

  Areas point(double hours, Readings instead);
  Areas between_tests(double from, double to, Readings instead);
  Areas across_tests(double from, Tests tests, double shift, double to, Readings instead = {});
  Areas cycle(double number);
  Areas cycles(double first, double end);

  double mission_hours_;
  Combination combination_;
  TestCalendar calendar_;
  bool counts_failures_;
  double first_hours_;  ///< Little happens within this time of a test.
  std::map<double, Areas> cycles_;
  double work_a_point_;
  double work_ = 0;
};

}  // namespace upsetmc::system
