#include "models/system/exact/chain/tested_chain.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.hpp"

namespace upsetmc::system {
namespace {

constexpr std::size_t most_tested_states = 600;

std::vector<TestTimes> schedules_of(const Chain& chain) {
  std::vector<TestTimes> schedules;
  schedules.reserve(chain.tests.size());
  for (const Chain::Test& test : chain.tests) schedules.push_back(test.times);
  return schedules;
}

std::size_t tests_before(std::span<const TestCalendar::Test> tests, double hours) {
  return static_cast<std::size_t>(
      std::ranges::lower_bound(tests, hours, {}, &TestCalendar::Test::hours) - tests.begin());
}

/// Applies a matrix `count` times, given its repeated squares. The last stands for all later ones.
void apply_power(Distributions& rows, std::span<const Distributions> squares, double count) {
  if (count >= std::ldexp(1.0, static_cast<int>(squares.size()))) {
    rows = advanced(rows, squares.back());
    return;
  }
  for (std::size_t level = 0; count >= 1; ++level) {
    if (std::fmod(count, 2) == 1) rows = advanced(rows, squares[level]);
    count = std::floor(count / 2);
  }
}

}  // namespace

TestedChain::TestedChain(Chain chain, double until)
    : chain_(std::move(chain)), jumps_(chain_), calendar_(schedules_of(chain_), until) {
  const auto states = static_cast<double>(chain_.labels.size());
  const auto matrices = static_cast<double>(calendar_.cycle.size());
  work_ = (matrices + 8) * states * states * (2 * states + 200);
  if (chain_.labels.size() > most_tested_states || work_ > 1e10) {
    throw Unsolved("a Markov chain of " + readable_count(chain_.labels.size()) +
                       " states is too large for its periodic tests",
                   "For an exact answer, test fewer components together, or give equal rates and "
                   "test times to those that are alike.");
  }
  build_ladder(calendar_.start + calendar_.cycle_hours);
  at_start_.resize(1, static_cast<Eigen::Index>(chain_.initial.size()));
  std::ranges::copy(chain_.initial, at_start_.data());
  in_lead_in_ = walk(at_start_, 0, calendar_.lead_in, calendar_.start);
  if (!calendar_.has_cycle()) return;
  Distributions cycle = unit_matrix(chain_);
  into_cycle_ =
      walk(cycle, calendar_.start, calendar_.cycle, calendar_.start + calendar_.cycle_hours);
  cycles_ = squares_to_the_limit(std::move(cycle));
}

void TestedChain::build_ladder(double longest) {
  least_step_ = std::ldexp(1.0, std::ilogb(0.5 / jumps_.pace()));
  advance_briefly(jumps_, least_step_ * jumps_.pace(), ladder_.emplace_back(unit_matrix(chain_)));
  while (std::ldexp(least_step_, static_cast<int>(ladder_.size())) <= 1.01 * longest) {
    ladder_.push_back(advanced(ladder_.back(), ladder_.back()));
  }
}

void TestedChain::advance(Distributions& rows, double hours) const {
  if (hours <= 0) return;
  apply_power(rows, ladder_, std::floor(hours / least_step_));
  const double rest = std::fmod(hours, least_step_);
  if (rest > 0) advance_briefly(jumps_, rest * jumps_.pace(), rows);
}

std::vector<Distributions> TestedChain::walk(Distributions& rows, double from, Tests tests,
                                             double to) const {
  std::vector<Distributions> seen{rows};
  for (const TestCalendar::Test& test : tests) {
    advance(rows, test.hours - from);
    from = test.hours;
    Distributions& after = seen.emplace_back(Distributions::Zero(rows.rows(), rows.cols()));
    Eigen::Index state = 0;
    for (const std::uint32_t target : chain_.tests[test.schedule].targets)
      after.col(target) += rows.col(state++);
    rows = after;
  }
  advance(rows, to - from);
  return seen;
}

double TestedChain::last_hours() const {
  return calendar_.start + std::ldexp(calendar_.cycle_hours, static_cast<int>(cycles_.size()));
}

void TestedChain::read(Distributions state, double hours_later, std::span<double> out) const {
  advance(state, hours_later);
  std::vector<double> readouts;
  jumps_.append_readouts({state.data(), chain_.labels.size()}, readouts);
  std::ranges::copy(readouts, out.begin());
}

void TestedChain::in_cycle(double hours, bool long_run, std::span<double> out) const {
  const double slack = same_instant * hours;
  const double length = calendar_.cycle_hours;
  const double whole = std::max(std::floor((hours - slack - calendar_.start) / length), 0.0);
  const double within =
      std::clamp(hours - whole * length, calendar_.start, calendar_.start + length);
  const std::size_t tests = tests_before(calendar_.cycle, within - slack);
  const std::pair place(long_run ? std::numeric_limits<double>::infinity() : whole, tests);
  if (place != last_place_) {
    last_place_ = place;
    last_state_ = at_start_;
    apply_power(last_state_, cycles_, place.first);
    if (tests > 0) last_state_ = advanced(last_state_, into_cycle_[tests]);
  }
  read(last_state_, within - (tests > 0 ? calendar_.cycle[tests - 1].hours : calendar_.start), out);
}

void TestedChain::at(double hours, std::span<double> out) const {
  if (std::isinf(hours)) return in_long_run(calendar_.start, out);
  const double just_before = hours * (1 - same_instant);
  if (calendar_.has_cycle() && just_before > calendar_.start) return in_cycle(hours, false, out);
  const std::size_t tests = tests_before(calendar_.lead_in, just_before);
  read(in_lead_in_[tests], hours - (tests > 0 ? calendar_.lead_in[tests - 1].hours : 0), out);
}

void TestedChain::in_long_run(double hours, std::span<double> out) const {
  calendar_.require_cycle();
  in_cycle(hours, true, out);
}

}  // namespace upsetmc::system
