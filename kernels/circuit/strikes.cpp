#include "kernels/circuit/strikes.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::kernels::circuit {
namespace {

/// Beyond the largest exponential variate, so a target with this hazard is always hit.
constexpr double certain_hazard = 64;
constexpr auto lanes = static_cast<double>(pass_trials);
constexpr unsigned lane_bits = 9;
constexpr unsigned cycle_shift = 40;

std::uint64_t key_of(std::uint64_t cycle, std::uint64_t target, std::uint64_t lane) {
  return cycle << cycle_shift | target << lane_bits | lane;
}

}  // namespace

TargetLine::TargetLine(const std::vector<Target>& targets, const StrikeLaw& law) : law_(law) {
  starts_.reserve(targets.size() + 1);
  starts_.push_back(0);
  for (const Target& target : targets) {
    const double chance = law.rate * target.weight;
    const double hazard = chance < 1 ? -std::log1p(-chance) : certain_hazard;
    const bool by_weight = law.kind == StrikeLaw::Kind::exactly;
    starts_.push_back(starts_.back() + (by_weight ? target.weight : hazard));
    gates_.push_back(target.gate);
  }
  if (length() == 0) return;
  // While it fits the cache, a finer guide spares find() most of its unpredictable branches.
  const std::size_t stretches =
      std::max(targets.size(), std::min<std::size_t>(8 * targets.size(), 8192));
  stretches_per_unit_ = static_cast<double>(stretches) / length();
  // By the same arithmetic as find(), so that rounding cannot put the guide past a point.
  for (std::uint32_t target = 0; target < targets.size(); ++target) {
    guide_.resize(static_cast<std::size_t>(starts_[target + 1] * stretches_per_unit_) + 1, target);
  }
}

std::uint32_t TargetLine::find(double point) const {
  const auto stretch = static_cast<std::size_t>(point * stretches_per_unit_);
  std::uint32_t target = guide_[std::min(stretch, guide_.size() - 1)];
  while (starts_[target + 1] <= point && target + 2 < starts_.size()) ++target;
  return target;
}

Strikes::Strikes(const TargetLine& line, std::uint32_t cycles, const Block& block)
    : line_(line), cycles_(cycles), stop_(block.stop), draws_(block.stream) {}

void Strikes::begin_pass() {
  const StrikeLaw::Kind kind = line_.law().kind;
  const Key end = key_of(cycles_, 0, 0);
  planned_.clear();
  next_planned_ = 0;
  if (kind == StrikeLaw::Kind::at_least_one) plan_first_hits();
  if (kind == StrikeLaw::Kind::exactly) plan_exact_hits();
  std::sort(planned_.begin(), planned_.end());
  planned_.push_back(end);
  frontier_ = {};
  const bool independent = kind != StrikeLaw::Kind::exactly && line_.length() > 0;
  next_independent_ = independent ? draw_independent() : end;
}

Hit Strikes::next() {
  const StrikeLaw& law = line_.law();
  Key key = 0;
  for (;;) {
    if (planned_[next_planned_] <= next_independent_) {
      if (next_planned_ + 1 == planned_.size()) return {.cycle = cycles_};
      key = planned_[next_planned_++];
      break;
    }
    key = next_independent_;
    next_independent_ = draw_independent();
    // Given a lane's first hit, nothing comes before it and what follows is unchanged.
    if (law.kind == StrikeLaw::Kind::independent || key > first_hits_[key % pass_trials]) break;
  }
  Hit hit{static_cast<std::uint32_t>(key >> cycle_shift),
          static_cast<std::uint32_t>((key & (key_of(1, 0, 0) - 1)) >> lane_bits),
          static_cast<std::uint32_t>(key % pass_trials)};
  if (law.latching < 1 && line_.is_gate(hit.target)) {
    hit.takes_effect = draws_.uniform() < law.latching;
  }
  return hit;
}

std::pair<bool, std::uint32_t> Strikes::draw_stuck_output(std::uint32_t outputs) {
  const StrikeLaw::Effect effect = line_.law().effect;
  const bool level = effect == StrikeLaw::Effect::stuck_at_either
                         ? draws_.below(2) == 1
                         : effect == StrikeLaw::Effect::stuck_at_1;
  return {level, static_cast<std::uint32_t>(draws_.below(outputs))};
}

// A unit Poisson process runs through cycles, targets and lanes. It lands in a stretch of length
// -log(1 - p) with probability p, and goes on from that stretch's end, so none is hit twice.
// Distances are divided by the number of lanes, so that a cycle is as long as the line.
Strikes::Key Strikes::draw_independent() {
  Hit& at = frontier_;
  const double distance = draws_.exponential() / lanes;
  double width = line_.start(at.target + 1) - line_.start(at.target);
  const double left_in_target = width * (lanes - at.lane) / lanes;
  double into_target = distance;
  if (distance >= left_in_target) {
    double point = line_.start(at.target + 1) + (distance - left_in_target);
    if (point >= line_.length()) {
      const double skipped = std::floor(point / line_.length());
      if (skipped >= cycles_ - at.cycle) return key_of(cycles_, 0, 0);
      at.cycle += static_cast<std::uint32_t>(skipped);
      point = std::max(0.0, point - skipped * line_.length());
    }
    at.target = line_.find(point);
    at.lane = 0;
    width = line_.start(at.target + 1) - line_.start(at.target);
    into_target = point - line_.start(at.target);
  }
  const double lanes_skipped = into_target < width ? into_target / width * lanes : lanes;
  const std::uint32_t lane =
      std::min<std::uint32_t>(at.lane + static_cast<std::uint32_t>(lanes_skipped), pass_trials - 1);
  at.lane = lane + 1;
  return key_of(at.cycle, at.target, lane);
}

double Strikes::truncated_exponential(double chance_below_limit) {
  return -std::log1p(-draws_.uniform() * chance_below_limit);
}

// The first arrival's cycle and its place within the cycle are independent.
void Strikes::plan_first_hits() {
  const double in_cycle = -std::expm1(-line_.length());
  const double in_slice = -std::expm1(-line_.length() * cycles_);
  for (std::size_t lane = 0; lane < pass_trials; ++lane) {
    const double cycle = std::min(truncated_exponential(in_slice) / line_.length(), cycles_ - 1.0);
    const std::uint32_t target = line_.find(truncated_exponential(in_cycle));
    first_hits_[lane] = key_of(static_cast<std::uint64_t>(cycle), target, lane);
    planned_.push_back(first_hits_[lane]);
  }
}

void Strikes::plan_exact_hits() {
  for (std::size_t lane = 0; lane < pass_trials; ++lane) {
    stop_.poll();
    const auto first = static_cast<std::ptrdiff_t>(planned_.size());
    const std::size_t wanted = planned_.size() + line_.law().faults;
    while (planned_.size() < wanted) {
      const std::uint64_t cycle = draws_.below(cycles_);
      const Key key = key_of(cycle, line_.find(draws_.uniform() * line_.length()), lane);
      const auto place = std::lower_bound(planned_.begin() + first, planned_.end(), key);
      if (place == planned_.end() || *place != key) planned_.insert(place, key);
    }
  }
}

}  // namespace upsetmc::kernels::circuit
