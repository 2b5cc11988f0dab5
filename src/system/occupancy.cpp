#include "system/occupancy.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/text.hpp"

namespace upsetmc::system {
namespace {

/// Dropped, so that no product is a slow subnormal number.
constexpr double negligible = 1e-150;
/// The grid has so many steps an octave, and reaches so many beyond each end for interpolation.
constexpr std::size_t grid_steps = 128;
constexpr std::size_t grid_margin = 8;

using DenseMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Restoring each row's sum stands in for the diagonal, 1 minus the rest, whose rounding would
/// otherwise double with each squaring.
template <class Rows>
void make_stochastic(Rows& rows) {
  for (Eigen::Index i = 0; i < rows.rows(); ++i) rows.row(i) /= rows.row(i).sum();
  rows = (rows.array() < negligible).select(0.0, rows);
}

std::size_t jump_allowance(const Chain& chain) {
  const std::size_t states = chain.labels.size();
  if (states <= most_stiff_states) return states <= 200 ? 4096 : 65536;
  constexpr std::size_t most_multiplications = 10'000'000'000;
  constexpr std::size_t most_stored = 10'000'000;
  return std::min(most_multiplications / (chain.transitions.size() + 4 * states),
                  most_stored / (chain.patterns.size() + 1));
}

}  // namespace

/// The chain watched at the ticks of one Poisson clock that is faster than any state's.
class Occupancy::Jumps {
 public:
  explicit Jumps(const Chain& chain) : chain_(chain), exits_(chain.labels.size()) {
    for (const Chain::Transition& step : chain.transitions) exits_[step.from] += step.rate;
    pace_ = chain.transitions.empty() ? 1 : 1.0625 * std::ranges::max(exits_);
  }

  double pace() const { return pace_; }

  void step(std::span<const double> from, std::span<double> to) const {
    const double tick = 1 / pace_;
    for (std::size_t i = 0; i < from.size(); ++i) to[i] = from[i] * (1 - exits_[i] * tick);
    for (const Chain::Transition& step : chain_.transitions) {
      to[step.to] += from[step.from] * (step.rate * tick);
    }
    for (double& value : to) value = value < negligible ? 0 : value;
  }

  void append_labels(std::span<const double> state, std::vector<double>& out) const {
    const std::size_t first = out.size();
    out.resize(first + chain_.patterns.size() + 1);
    for (std::size_t i = 0; i < state.size(); ++i) out[first + chain_.labels[i]] += state[i];
  }

  /// The labels' final probabilities, or nothing while what still moves could change any of them.
  std::vector<double> at_rest(std::span<const double> state) const {
    std::vector<double> rested(chain_.patterns.size() + 1);
    double moving = 0;
    for (std::size_t i = 0; i < state.size(); ++i) {
      (exits_[i] > 0 ? moving : rested[chain_.labels[i]]) += state[i];
    }
    double least = 1;
    for (const double value : rested) least = value > 0 ? std::min(least, value) : least;
    if (moving > 1e-20 * least) rested.clear();
    return rested;
  }

  /// The rate of system failure among the survivors, if their distribution is the same in both.
  double steady_hazard(std::span<const double> earlier, std::span<const double> later) const {
    const double were_alive = std::accumulate(earlier.begin() + 1, earlier.end(), 0.0);
    const double alive = std::accumulate(later.begin() + 1, later.end(), 0.0);
    for (std::size_t i = 1; i < later.size(); ++i) {
      const double share = later[i] / alive;
      if (std::abs(earlier[i] / were_alive - share) > 1e-11 * share + 1e-140) return 0;
    }
    double flow = 0;
    for (const Chain::Transition& step : chain_.transitions) {
      if (step.to == 0) flow += later[step.from] * step.rate;
    }
    return flow > 1e-125 * pace_ ? flow / alive : 0;
  }

 private:
  const Chain& chain_;
  std::vector<double> exits_;
  double pace_;
};

Occupancy::Occupancy(const Chain& chain, double until) : labels_(chain.patterns.size() + 1) {
  const Jumps jumps(chain);
  pace_ = jumps.pace();
  if (uniformise(chain, jumps, until)) return;
  if (chain.labels.size() > most_stiff_states) {
    throw Unsolved("a Markov chain has " + readable_count(chain.labels.size()) +
                   " states and rates too far apart for its size; such a chain may have " +
                   readable_count(most_stiff_states));
  }
  square(chain, jumps, until);
}

/// False if the allowance of jumps ran out first.
bool Occupancy::uniformise(const Chain& chain, const Jumps& jumps, double until) {
  const auto enough_for = [](double mean) { return mean + 15 * std::sqrt(mean) + 200; };
  const std::size_t allowance = jump_allowance(chain);
  std::vector<double> state = chain.initial;
  std::vector<double> next(state.size());
  std::vector<double> at_half;
  for (std::size_t jump = 0; jump <= allowance; ++jump) {
    jumps.append_labels(state, after_jump_);
    const auto count = static_cast<double>(jump);
    if (count > enough_for(pace_ * until)) return true;
    if (jump % 16 == 0 && !(final_ = jumps.at_rest(state)).empty()) {
      last_hours_ = enough_for(count) / pace_;
      return true;
    }
    if (jump >= 1024 && std::has_single_bit(jump) && count * chain.renewal_rate > 20 * pace_) {
      if (!at_half.empty() && (hazard_ = jumps.steady_hazard(at_half, state)) > 0) {
        switch_hours_ = 0.7 * count / pace_;
        last_hours_ = switch_hours_ + 745 / hazard_;
        final_.assign(labels_, 0);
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

void Occupancy::square(const Chain& chain, const Jumps& jumps, double until) {
  const std::size_t states = chain.labels.size();
  const auto size = static_cast<Eigen::Index>(states);
  constexpr double jumps_a_step = 0.25;
  switch_hours_ = grid_steps * jumps_a_step / pace_;

  DenseMatrix step = DenseMatrix::Zero(size, size);
  Eigen::RowVectorXd term(size);
  Eigen::RowVectorXd next(size);
  for (Eigen::Index row = 0; row < size; ++row) {
    term = Eigen::RowVectorXd::Unit(size, row);
    for (int jump = 1; jump <= 30; ++jump) {
      step.row(row) += term;
      jumps.step({term.data(), states}, {next.data(), states});
      term = next * (jumps_a_step / jump);
    }
  }
  make_stochastic(step);

  Eigen::RowVectorXd state = Eigen::Map<const Eigen::RowVectorXd>(chain.initial.data(), size);
  const auto advance = [&] {
    next.noalias() = state * step;
    make_stochastic(next);
    state.swap(next);
  };
  for (std::size_t i = 0; i < grid_steps - grid_margin; ++i) advance();
  for (double start = switch_hours_; start <= until; start *= 2) {
    if (start * pace_ > 1e125) throw Unsolved("the lifetime is too long to compute");
    std::vector<double>& octave = octaves_.emplace_back();
    Eigen::RowVectorXd next_start;
    for (std::size_t i = 0; i <= grid_steps + 2 * grid_margin; ++i, advance()) {
      jumps.append_labels({state.data(), states}, octave);
      if (i == grid_steps - grid_margin) next_start = state;
    }
    if (!(final_ = jumps.at_rest({state.data(), states})).empty()) {
      last_hours_ = 2 * start;
      return;
    }
    state = next_start;
    step = (step * step).eval();
    make_stochastic(step);
    work_ += static_cast<double>(states * states) * (static_cast<double>(states) / 4 + grid_steps);
  }
}

void Occupancy::from_jumps(double hours, std::span<double> out) const {
  const double mean = pace_ * hours;
  const std::size_t last = after_jump_.size() / labels_ - 1;
  const auto add = [&](std::size_t jump, double weight) {
    const double* const row = &after_jump_[std::min(jump, last) * labels_];
    for (std::size_t label = 0; label < labels_; ++label) out[label] += weight * row[label];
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
  const double position = (2 * std::frexp(hours / switch_hours_, &exponent) - 1) * grid_steps;
  const auto index = static_cast<std::size_t>(exponent - 1);
  const std::vector<double>& octave = octaves_[std::min(index, octaves_.size() - 1)];
  const auto first = index < octaves_.size() ? static_cast<std::size_t>(position) + 1 : grid_steps;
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
    for (std::size_t label = 0; label < labels_; ++label) {
      out[label] += above / below * octave[(first + i) * labels_ + label];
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
  const double total = std::accumulate(out.begin(), out.end(), 0.0);
  for (double& value : out) value /= total;
}

}  // namespace upsetmc::system
