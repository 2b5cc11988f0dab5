#include "models/system/exact/availability.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "kernels/system/downtime.hpp"
#include "results/stats/survival.hpp"

namespace upsetmc::system {
namespace {

std::vector<TestTimes> distinct_tests(const std::vector<Source>& sources) {
  std::map<std::pair<double, double>, TestTimes> distinct;
  for (const Source& source : sources) {
    for (const TestTimes& times : source.tests)
      distinct[{times.first_hours, times.period_hours}] = times;
  }
  std::vector<TestTimes> all;
  all.reserve(distinct.size());
  for (const auto& [key, times] : distinct) all.push_back(times);
  return all;
}

/// With a negation a repair can fail the system. A density that is infinite after a delay cannot be
/// integrated in doubles.
bool has_exact_frequency(const Tree& tree) {
  const auto negates = [](const Gate& gate) { return gate.negates() && !gate.children.empty(); };
  const auto singular = [](const Component& part) {
    return part.ageing.delay > 0 && part.ageing.shape < 1;
  };
  return std::ranges::none_of(tree.gates, negates) &&
         std::ranges::none_of(tree.components, singular);
}

/// Time is a double, so a short span late in the mission has few digits.
double tolerance_for(double length, double hours) {
  return std::max(1e-10, same_instant * hours / length);
}

}  // namespace

Availability::Availability(const Design& design, std::uint64_t most_states, double mission_hours)
    : mission_hours_(mission_hours),
      combination_(design, Question::availability, most_states, mission_hours),
      calendar_(distinct_tests(combination_.sources()), mission_hours),
      counts_failures_(has_exact_frequency(*design.tree)),
      first_hours_(mission_hours),
      work_a_point_(20.0 * static_cast<double>(combination_.diagram().size())) {
  for (const Source& source : combination_.sources()) {
    first_hours_ = std::min(first_hours_, source.first_hours);
    work_a_point_ += source.states == 0 ? 50 : 2000;
  }
  if (calendar_.has_cycle() && mission_hours > 1e11 * calendar_.cycle_hours) {
    throw Unsolved("the mission holds more than 1e11 tests",
                   "For an exact answer, shorten the mission.");
  }
}

Availability::Areas Availability::point(double hours, Readings instead) {
  constexpr double most_work = 2e10;
  if ((work_ += work_a_point_) > most_work) {
    throw Unsolved("averaging a tree of this size over all its tests takes too long",
                   "For an exact answer, give the tests fewer different times.");
  }
  Areas rates{combination_.evaluate(hours, instead).fails};
  if (!counts_failures_ || !instead.empty()) return rates;
  combination_.weigh();
  rates.failures = combination_.failure_frequency();
  return rates;
}

/// The panels grow geometrically, as repairs make for quick changes just after a test.
Availability::Areas Availability::between_tests(double from, double to, Readings instead) {
  const double length = to - from;
  if (length <= 2 * same_instant * to) return {};
  std::unordered_map<double, Areas> known;
  const auto integral = [&](double Areas::*part) {
    stats::AdaptiveIntegral sum([&](double hours) {
      const auto [place, added] = known.try_emplace(hours);
      if (added) place->second = point(hours, instead);
      return place->second.*part;
    });
    const double least = std::max(8 * first_hours_, 1e4 * same_instant * to);
    double end = length;
    while (end > least) {
      sum.add(from + end / 8, from + end);
      end /= 8;
    }
    sum.add(from, from + end);
    sum.refine(tolerance_for(length, to), from == 0 ? 400 : 40);
    return sum.value();
  };
  return {integral(&Areas::down), integral(&Areas::failures)};
}

Availability::Areas Availability::across_tests(double from, Tests tests, double shift, double to,
                                               Readings instead) {
  Areas sum;
  for (const TestCalendar::Test& test : tests) {
    if (test.hours + shift >= to) break;
    sum.add(between_tests(from, test.hours + shift, instead));
    from = test.hours + shift;
  }
  sum.add(between_tests(from, to, instead));
  return sum;
}

Availability::Areas Availability::cycle(double number) {
  const auto [place, added] = cycles_.try_emplace(number);
  if (!added) return place->second;
  const double shift = number * calendar_.cycle_hours;
  const double from = calendar_.start + shift;
  return place->second = across_tests(from, calendar_.cycle, shift, from + calendar_.cycle_hours);
}

/// The sum over the cycles from `first` up to `end`. A cycle's areas change smoothly with its
/// number, so a long run of them is summed from a parabola through three, as in Simpson's rule.
Availability::Areas Availability::cycles(double first, double end) {
  const double step = std::floor((end - first - 1) / 4);
  Areas sum;
  if (step < 2) {
    for (int i = 0; first + i < end; ++i) sum.add(cycle(first + i));
    return sum;
  }
  const auto parabola = [&](double from, double gap) {
    Areas area;
    area.add(cycle(from), gap / 3 + 0.5 + 1 / (6 * gap));
    area.add(cycle(from + gap), 4 * gap / 3 - 1 / (3 * gap));
    area.add(cycle(from + 2 * gap), gap / 3 - 0.5 + 1 / (6 * gap));
    return area;
  };
  const Areas coarse = parabola(first, 2 * step);
  sum = parabola(first, step);
  sum.add(parabola(first + 2 * step, step));
  const double tolerance = 100 * tolerance_for(1, end);
  const auto agree = [&](double Areas::*part) {
    return std::abs(sum.*part - coarse.*part) <= tolerance * sum.*part;
  };
  if (!agree(&Areas::down) || !agree(&Areas::failures)) {
    sum = cycles(first, first + 2 * step);
    sum.add(cycles(first + 2 * step, first + 4 * step));
  }
  sum.add(cycles(first + 4 * step, end));
  return sum;
}

Availability::Means Availability::over_mission() {
  Areas sum = across_tests(0, calendar_.lead_in, 0, std::min(calendar_.start, mission_hours_));
  if (calendar_.start < mission_hours_) {
    const double whole = std::floor((mission_hours_ - calendar_.start) / calendar_.cycle_hours);
    // The first cycles differ from the rest, as everything starts new.
    const double early = std::min(whole, 2.0);
    sum.add(cycles(0, early));
    sum.add(cycles(early, whole));
    const double shift = whole * calendar_.cycle_hours;
    sum.add(across_tests(calendar_.start + shift, calendar_.cycle, shift, mission_hours_));
  }
  Means means{sum.down / mission_hours_};
  if (counts_failures_) means.failures_per_hour = sum.failures / mission_hours_;
  return means;
}

double Availability::in_long_run() {
  std::vector<Source::Reading> readings;
  for (const Source& source : combination_.sources()) readings.push_back(source.long_run());
  const auto tested = [](const Source& source) { return !source.tests.empty(); };
  if (std::ranges::none_of(combination_.sources(), tested))
    return combination_.evaluate(0, readings).fails;
  calendar_.require_cycle();
  return across_tests(calendar_.start, calendar_.cycle, 0, calendar_.start + calendar_.cycle_hours,
                      readings)
             .down /
         calendar_.cycle_hours;
}

std::vector<Importance> Availability::importances(const Design& design, std::uint64_t most_states,
                                                  bool at_end) {
  std::vector<Moment> moments;
  if (at_end) {
    moments.push_back({mission_hours_, 1});
  } else if (const std::vector<double> times = telling_times(); !times.empty()) {
    for (std::size_t i = 1; i < times.size(); ++i)
      moments.push_back(
          {(times[i - 1] + times[i]) / 2, (times[i] - times[i - 1]) / mission_hours_});
  } else {
    for (std::size_t i = 0; i < kernels::system::moments; ++i)
      moments.push_back(
          {kernels::system::moment_hours(i, mission_hours_), 1.0 / kernels::system::moments});
  }
  constexpr double most_work = 2e9;
  if (work_a_point_ * static_cast<double>(moments.size()) > most_work)
    return std::vector<Importance>(design.tree->components.size());
  return importances_over(design, combination_, most_states, moments);
}

std::vector<double> Availability::telling_times() const {
  constexpr std::size_t most_drawn = 120;
  constexpr double points = 400;
  std::vector<double> ends;
  for (const TestCalendar::Test& test : calendar_.lead_in) ends.push_back(test.hours);
  for (int number = 0;
       calendar_.has_cycle() && calendar_.start + number * calendar_.cycle_hours < mission_hours_;
       ++number) {
    for (const TestCalendar::Test& test : calendar_.cycle)
      ends.push_back(test.hours + number * calendar_.cycle_hours);
    if (ends.size() > most_drawn + calendar_.cycle.size()) return {};
  }
  std::erase_if(ends, [&](double hours) { return hours >= mission_hours_ * (1 - 1e-9); });
  if (ends.size() > most_drawn) return {};
  ends.push_back(mission_hours_);
  std::vector<double> times{0};
  for (const double end : ends) {
    const double from = times.back();
    if (end <= from * (1 + 1e-9)) continue;
    times.push_back(from + 1e-9 * (end - from) + 4 * same_instant * from);
    const int steps = 2 + static_cast<int>(points * (end - from) / mission_hours_);
    for (int i = 1; i < steps; ++i) times.push_back(from + (end - from) * i / steps);
    times.push_back(end);
  }
  return times;
}

}  // namespace upsetmc::system
