#include "models/system/exact/test_calendar.hpp"

#include <algorithm>
#include <cmath>

#include "models/system/exact/unsolved.hpp"

namespace upsetmc::system {
namespace {

constexpr double most_tests = 2000;

[[noreturn]] void refuse_intervals() {
  throw Unsolved("the tests do not fall into a repeating pattern of up to 2,000",
                 "For an exact answer, make the test intervals small multiples of each other.");
}

/// The least common multiple of the periods; 0 if it would hold too many tests.
double common_period(std::span<const TestTimes> schedules) {
  const double longest = std::ranges::max(schedules, {}, &TestTimes::period_hours).period_hours;
  for (int multiple = 1;; ++multiple) {
    double tests = 0;
    bool common = true;
    for (const TestTimes& times : schedules) {
      const double count = multiple * longest / times.period_hours;
      common &= std::abs(count - std::round(count)) <= same_instant * count;
      tests += count;
    }
    if (tests > most_tests + 0.5) return 0;
    if (common) return multiple * longest;
  }
}

double tests_by(const TestTimes& times, double hours) {
  const double later = (hours * (1 + same_instant) - times.first_hours) / times.period_hours;
  return later < 0 ? 0 : std::floor(later) + 1;
}

/// Tests at one instant take place in the order of their schedules.
void put_in_order(std::vector<TestCalendar::Test>& tests) {
  std::ranges::sort(tests, {}, &TestCalendar::Test::hours);
  for (std::size_t i = 1; i < tests.size(); ++i) {
    if (tests[i].hours <= tests[i - 1].hours * (1 + same_instant))
      tests[i].hours = tests[i - 1].hours;
  }
  std::ranges::sort(tests, {},
                    [](const auto& test) { return std::pair(test.hours, test.schedule); });
}

}  // namespace

TestCalendar::TestCalendar(std::span<const TestTimes> schedules, double until)
    : cycle_hours(schedules.empty() ? 0 : common_period(schedules)) {
  for (const TestTimes& times : schedules)
    start = std::max(start, times.first_hours - times.period_hours);
  if (!has_cycle()) start = until;
  for (std::uint32_t schedule = 0; schedule < schedules.size(); ++schedule) {
    const TestTimes& times = schedules[schedule];
    const double early = tests_by(times, start);
    if (early + static_cast<double>(lead_in.size()) > most_tests) refuse_intervals();
    const auto count = static_cast<int>(early + std::round(cycle_hours / times.period_hours));
    for (int i = 0; i < count; ++i) {
      const double hours = times.first_hours + i * times.period_hours;
      if (i < early) {
        lead_in.push_back({std::min(hours, start), schedule});
      } else {
        cycle.push_back({std::min(hours, start + cycle_hours), schedule});
      }
    }
  }
  put_in_order(lead_in);
  put_in_order(cycle);
}

void TestCalendar::require_cycle() const {
  if (!has_cycle()) refuse_intervals();
}

}  // namespace upsetmc::system
