#include "kernels/system/downtime.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/core/fixed_sum.hpp"

namespace upsetmc::kernels::system {
namespace {

/// Outages are summed in this unit, so that their squares cannot overflow a counter.
constexpr double outages_a_unit = 0x1p32;

constexpr std::size_t trials_hit_counter = 0;
constexpr std::size_t down_at_end_counter = 1;
/// The sums are of the share, its square, the outages and their square.
constexpr std::size_t sum_counter(std::size_t sum) { return 2 + sum * fixed_sum::counters; }
/// Counts the outages that began, or ended, since the moment before.
constexpr std::size_t turn_counter(std::size_t moment, bool began) {
  return sum_counter(4) + 2 * moment + (began ? 0 : 1);
}

std::size_t first_downtime_counter(const Tree& tree) {
  return failure_counter(tree.first_gate(), true);
}

}  // namespace

double moment_hours(std::size_t index, double mission_hours) {
  const double turns = static_cast<double>(index + 1) * std::numbers::phi;
  return (static_cast<double>(index) + turns - std::floor(turns)) / moments * mission_hours;
}

DowntimeRecorder::DowntimeRecorder(const Tree& tree, Tally& tally)
    : tally_(tally), first_counter_(first_downtime_counter(tree)) {}

void DowntimeRecorder::turn(double hours) {
  down_ = !down_;
  if (down_) {
    down_since_ = hours;
    outages_ += hours > 0 ? 1 : 0;
  } else {
    down_hours_ += hours - down_since_;
  }
  auto moment = static_cast<std::size_t>(hours / tally_.mission_hours * moments);
  if (moment_hours(moment, tally_.mission_hours) < hours) ++moment;
  if (moment < moments) tally_.add_count(first_counter_ + turn_counter(moment, down_));
}

void DowntimeRecorder::end_trial() {
  if (down_) {
    down_hours_ += tally_.mission_hours - down_since_;
    tally_.add_count(first_counter_ + down_at_end_counter);
  }
  if (down_hours_ == 0 && outages_ == 0) return;
  tally_.add_count(first_counter_ + trials_hit_counter);
  const double share = std::min(down_hours_ / tally_.mission_hours, 1.0);
  const double outages = static_cast<double>(outages_) / outages_a_unit;
  sums_[0] += share;
  sums_[1] += share * share;
  sums_[2] += outages;
  sums_[3] += outages * outages;
  down_ = false;
  down_hours_ = 0;
  outages_ = 0;
}

void DowntimeRecorder::end_block() {
  for (std::size_t sum = 0; sum < sums_.size(); ++sum) {
    fixed_sum::add(tally_, first_counter_ + sum_counter(sum), sums_[sum]);
  }
}

Downtime::Downtime(const Tree& tree, const Tally& tally) {
  const auto count = [&](std::size_t counter) {
    return tally.count(first_downtime_counter(tree) + counter);
  };
  const auto total = [&](std::size_t sum) {
    return fixed_sum::value(tally, first_downtime_counter(tree) + sum_counter(sum));
  };
  trials_hit = count(trials_hit_counter);
  down_at_end = count(down_at_end_counter);
  share = {total(0), total(1)};
  outages = {total(2) * outages_a_unit, total(3) * outages_a_unit * outages_a_unit};
  std::uint64_t down = 0;
  for (std::size_t moment = 0; moment < moments; ++moment) {
    down += count(turn_counter(moment, true)) - count(turn_counter(moment, false));
    down_at_moment.push_back(down);
  }
}

}  // namespace upsetmc::kernels::system
