#include "models/system/exact/chain/occupancy.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "models/system/exact/chain/stepper.hpp"

namespace upsetmc::system {
namespace {

/// The grid reaches so many steps beyond each end of an octave, for interpolation.
constexpr std::size_t grid_margin = 8;
/// In multiplications, or about nanoseconds.
constexpr double most_work_an_octave = 5e8;
constexpr double most_work_in_jumps = 1e10;
constexpr double most_stored_in_jumps = 1e7;

/// A probability can grow as the time to the power of the chain's depth, and the grid must follow.
std::size_t grid_steps_for(const Chain& chain) {
  std::vector<std::size_t> depths(chain.labels.size());
  for (const Chain::Transition& step : chain.transitions) {
    if (step.to > step.from) depths[step.to] = std::max(depths[step.to], depths[step.from] + 1);
  }
  return std::clamp<std::size_t>(std::bit_ceil(3 * std::ranges::max(depths)), 32, 256);
}

void check_room(std::size_t numbers) {
  constexpr std::size_t most_stored = 40'000'000;
  if (numbers <= most_stored) return;
  throw Unsolved(
      "a Markov chain shows the rest of the tree so many combinations of failures that its "
      "solution holds more than " +
          readable_count(most_stored) + " numbers",
      "For an exact answer, put the gates that read that group under one gate of their own.");
}

/// How many jumps the Poisson weights round a mean reach.
double jumps_for(double mean) { return mean + 15 * std::sqrt(mean) + 200; }

}  // namespace

Occupancy::Occupancy(const Chain& chain, double until)
    : labels_(chain.patterns.size() + 1),
      readouts_(chain.readouts()),
      grid_steps_(grid_steps_for(chain)) {
  const UniformisedChain jumps(chain);
  pace_ = jumps.pace();
  const std::size_t steps = grid_steps_ + 2 * grid_margin;
  std::unique_ptr<Stepper> stepper = squaring_stepper(jumps);
  if (auto other = implicit_stepper(chain); other->work(steps) < stepper->work(steps)) {
    stepper = std::move(other);
  }
  const bool last_resort = stepper->work(steps) > most_work_an_octave;
  const auto work_a_jump = static_cast<double>(chain.transitions.size() + 4 * chain.labels.size());
  const double allowance =
      last_resort ? std::min(most_work_in_jumps / work_a_jump,
                             most_stored_in_jumps / static_cast<double>(readouts_))
                  : std::clamp(4 * stepper->work(steps) / work_a_jump, 4096.0, 16384.0);
  if (uniformise(jumps, static_cast<std::size_t>(allowance), last_resort, until)) return;
  if (last_resort) {
    throw Unsolved("a Markov chain of " + readable_count(chain.labels.size()) +
                       " states has rates too far apart for its size",
                   "For an exact answer, give every component of that group a repair time, or give "
                   "equal rates to those that are alike.");
  }
  switch_hours_ = allowance / 2 / pace_;
  fill_grid(jumps, *stepper, until);
}

/// False if the allowance of jumps is not enough.
bool Occupancy::uniformise(const UniformisedChain& jumps, std::size_t allowance, bool last_resort,
                           double until) {
  const Chain& chain = jumps.chain();
  const bool must_rest =
      chain.renewal_rate == 0 && jumps_for(pace_ * until) > static_cast<double>(allowance);
  std::vector<double> state = chain.initial;
  std::vector<double> next(state.size());
  std::vector<double> at_half;
  for (std::size_t jump = 0; jump <= allowance; ++jump) {
    jumps.append_readouts(state, after_jump_);
    check_room(after_jump_.size());
    const auto count = static_cast<double>(jump);
    if (count > jumps_for(pace_ * until)) return true;
    if (jump % 16 == 0 && !(final_ = jumps.at_rest(state)).empty()) {
      last_hours_ = jumps_for(count) / pace_;
      return true;
    }
    // A chain that has hardly begun to empty by now will not finish.
    if (last_resort && must_rest && jump == allowance / 16 && jumps.moving(state) > 0.9) break;
    if (jump >= 1024 && std::has_single_bit(jump) && count * chain.renewal_rate > 20 * pace_) {
      if (!at_half.empty()) hazard_ = jumps.steady_hazard(at_half, state);
      if (hazard_ > 0) {
        switch_hours_ = 0.7 * count / pace_;
        last_hours_ = switch_hours_ + 745 / hazard_;
        final_.assign(readouts_, 0);
        final_[0] = 1;
        return true;
      }
      at_half = state;
    }
    jumps.step(state, next);
    state.swap(next);
    work_ += static_cast<double>(chain.transitions.size() + state.size());
  }
  return false;
}

void Occupancy::fill_grid(const UniformisedChain& jumps, Stepper& stepper, double until) {
  std::vector<double> state = jumps.chain().initial;
  const auto advance = [&] {
    stepper.advance(state);
    const double total = std::accumulate(state.begin(), state.end(), 0.0);
    for (double& value : state) value = std::abs(value) < negligible ? 0 : value / total;
  };
  for (double start = switch_hours_; start <= until; start *= 2) {
    if (start * pace_ > 1e125) {
      throw Unsolved("the lifetime is too long to compute", never_failing_parts);
    }
    stepper.set_length(start / static_cast<double>(grid_steps_));
    work_ += stepper.work(grid_steps_ + 2 * grid_margin);
    if (octaves_.empty()) {
      for (std::size_t i = 0; i < grid_steps_ - grid_margin; ++i) advance();
    }
    check_room(after_jump_.size() +
               (octaves_.size() + 1) * (grid_steps_ + 2 * grid_margin) * readouts_);
    std::vector<double>& octave = octaves_.emplace_back();
    std::vector<double> next_start;
    for (std::size_t i = 0; i <= grid_steps_ + 2 * grid_margin; ++i) {
      if (i > 0) advance();
      jumps.append_readouts(state, octave);
      if (i == grid_steps_ - grid_margin) next_start = state;
      if (i == grid_steps_ + grid_margin) final_ = jumps.at_rest(state);
    }
    if (!final_.empty()) {
      last_hours_ = 2 * start;
      return;
    }
    state = next_start;
  }
}

void Occupancy::from_jumps(double hours, std::span<double> out) const {
  const double mean = pace_ * hours;
  const std::size_t last = after_jump_.size() / readouts_ - 1;
  const auto add = [&](std::size_t jump, double weight) {
    const double* const row = &after_jump_[std::min(jump, last) * readouts_];
    for (std::size_t column = 0; column < readouts_; ++column) out[column] += weight * row[column];
  };
  // Poisson weights relative to the largest. The upper tail goes on while it could add to a label
  // that takes many jumps to reach.
  const auto mode = static_cast<std::size_t>(mean);
  double weight = 1;
  for (std::size_t jump = mode; jump > 0 && weight > 1e-25; --jump) {
    weight *= static_cast<double>(jump) / mean;
    add(jump - 1, weight);
  }
  weight = 1;
  for (std::size_t jump = mode; weight > negligible; ++jump) {
    add(jump, weight);
    weight *= mean / static_cast<double>(jump + 1);
    if (weight < 1e-18 && (jump >= last || weight < 1e-18 * std::ranges::min(out))) break;
  }
}

void Occupancy::from_grid(double hours, std::span<double> out) const {
  int exponent = 0;
  const double position =
      (2 * std::frexp(hours / switch_hours_, &exponent) - 1) * static_cast<double>(grid_steps_);
  const auto index = static_cast<std::size_t>(exponent - 1);
  const std::vector<double>& octave = octaves_[std::min(index, octaves_.size() - 1)];
  const auto first = index < octaves_.size() ? static_cast<std::size_t>(position) + 1 : grid_steps_;
  const double x =
      index < octaves_.size() ? position - std::floor(position) + (grid_margin - 1) : grid_margin;
  // Lagrange's polynomial through the nearest points, half on each side.
  for (std::size_t i = 0; i < 2 * grid_margin; ++i) {
    double above = 1;
    double below = 1;
    for (std::size_t k = 0; k < 2 * grid_margin; ++k) {
      if (k == i) continue;
      above *= x - static_cast<double>(k);
      below *= static_cast<double>(i) - static_cast<double>(k);
    }
    for (std::size_t column = 0; column < readouts_; ++column) {
      out[column] += above / below * octave[(first + i) * readouts_ + column];
    }
  }
  for (double& value : out) value = std::max(value, 0.0);
}

void Occupancy::at(double hours, std::span<double> out) const {
  std::ranges::fill(out, 0);
  if (hours >= last_hours_) {
    std::ranges::copy(final_, out.begin());
  } else if (hours < switch_hours_) {
    from_jumps(hours, out);
  } else if (hazard_ > 0) {
    from_jumps(switch_hours_, out);
    const double exponent = -hazard_ * (hours - switch_hours_);
    for (double& working : out.subspan(1)) {
      out[0] -= working * std::expm1(exponent);
      working *= std::exp(exponent);
    }
  } else {
    from_grid(hours, out);
  }
  const double total = std::accumulate(out.data(), out.data() + labels_, 0.0);
  for (double& value : out) value /= total;
}

}  // namespace upsetmc::system
