#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace upsetmc::system {

struct TestTimes {
  double first_hours = 0;
  double period_hours = 0;
};

/// Times that differ by less than this share are one instant.
inline constexpr double same_instant = 1e-14;

/// When several periodic tests take place. After `start`, they repeat every `cycle_hours`.
struct TestCalendar {
  struct Test {
    double hours = 0;
    std::uint32_t schedule = 0;
  };

  /// If the intervals have no common multiple that holds few enough tests, there is no cycle and
  /// `start` is `until`. Throws Unsolved if that leaves too many tests.
  TestCalendar(std::span<const TestTimes> schedules, double until);

  bool has_cycle() const { return cycle_hours > 0; }
  /// Throws Unsolved if there is none.
  void require_cycle() const;

  double start = 0;
  double cycle_hours = 0;
  std::vector<Test> lead_in;  ///< Up to and at `start`, in order.
  std::vector<Test> cycle;    ///< After `start`, up to and at the end of the first cycle.
};

}  // namespace upsetmc::system
