#include "models/memory/exact/word_chain.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "results/stats/survival.hpp"

namespace upsetmc::memory {

Transition::Transition(std::size_t states) : states_(states), entries_(states * states) {
  for (std::size_t state = 0; state < states; ++state) entries_[state * states + state] = 1;
}

Chances Transition::row(std::size_t from) const {
  return {entries_.data() + from * states_, entries_.data() + (from + 1) * states_};
}

// Without the division, a rounding error in the total would double with each squaring.
void Transition::set_row(std::size_t from, const Chances& chances) {
  double total = 0;
  for (std::size_t to = 0; to < states_; ++to) total += chances[to];
  for (std::size_t to = 0; to < states_; ++to) entries_[from * states_ + to] = chances[to] / total;
}

void Transition::apply(Chances& chances) const {
  const Chances before = chances;
  double* const after = chances.data();
  std::fill_n(after, states_, 0);
  for (std::size_t from = 0; from < states_; ++from) {
    const double here = before[from];
    if (here == 0) continue;
    const double* const row = entries_.data() + from * states_;
    for (std::size_t to = 0; to < states_; ++to) after[to] += here * row[to];
  }
}

void Repeated::apply(Chances& chances, double times) const {
  const int shift = times < 0x1p63 ? 0 : std::ilogb(times) - 62;
  for (auto bits = static_cast<std::uint64_t>(std::ldexp(times, -shift)); bits != 0;
       bits &= bits - 1) {
    const int power = shift + std::countr_zero(bits);
    while (std::ssize(squares_) <= power) {
      Transition twice = squares_.back();
      twice.extend([&](Chances& row) { squares_.back().apply(row); });
      squares_.push_back(std::move(twice));
    }
    squares_[power].apply(chances);
  }
}

WordChain::WordChain(std::shared_ptr<const WordStates> word, double upset_rate, double read_rate)
    : word_(std::move(word)),
      read_rate_(read_rate),
      event_rate_(word_->bits * upset_rate + read_rate_),
      flip_(event_rate_ > 0 ? upset_rate / event_rate_ : 0),
      read_(event_rate_ > 0 ? read_rate_ / event_rate_ : 0),
      steps_(Transition(states())) {
  if (event_rate_ == 0) return;
  step_hours_ = std::ldexp(0.5, -std::ilogb(event_rate_));
  Transition step(states());
  step.extend([&](Chances& row) { advance_briefly(row, step_hours_); });
  steps_ = Repeated(step);
}

Chances WordChain::clean() const {
  Chances chances(states());
  chances[0] = 1;
  return chances;
}

const WordChain::Shortcuts& WordChain::shortcuts() const {
  if (shortcuts_) return *shortcuts_;
  Shortcuts& found = shortcuts_.emplace(Shortcuts{});
  Chances chances = clean();
  double factorial = 1;
  for (std::size_t ticks = 1; ticks <= word_->least_flips + 20; ++ticks) {
    found.series.push_back(chances.back() / factorial);
    tick(Chances(chances), chances);
    factorial *= static_cast<double>(ticks);
  }
  std::ranges::reverse(found.series);
  if (read_ > 0.9) {
    const double hours = (80.0 + 4 * (word_->least_flips - 1)) / read_rate_;
    found.settled_hazard = hazard_by_steps(hours);
    found.settled_slope = (hazard_by_steps(2 * hours) - found.settled_hazard) / hours;
    found.settled_hours = hours;
  }
  return found;
}

void WordChain::tick(const Chances& before, Chances& after) const {
  const double* const from = before.data();
  double* const to = after.data();
  const std::size_t failed = word_->failed;
  double alive = 0;
  for (std::size_t state = 0; state < failed; ++state) {
    alive += from[state];
    to[state] = 0;
  }
  to[failed] = from[failed];
  for (const WordStates::Move& move : word_->moves)
    to[move.to] += from[move.from] * move.bits * flip_;
  to[0] += alive * read_;
}

// Uniformisation: the number of ticks is Poisson. Failing takes some ticks, so that many terms
// come on top of those that the Poisson tail needs.
void WordChain::advance_briefly(Chances& chances, double hours) const {
  const double mean_ticks = event_rate_ * hours;
  const std::size_t count = states();
  const std::size_t least = word_->least_flips;
  std::array<Chances, 2> ticked{chances, chances};
  double* const sum = chances.data();
  double weight = std::exp(-mean_ticks);
  for (std::size_t state = 0; state < count; ++state) sum[state] *= weight;
  double tail = 1;
  for (std::size_t ticks = 1; tail > 1e-17; ++ticks) {
    tick(ticked[1 - ticks % 2], ticked[ticks % 2]);
    const double* const latest = ticked[ticks % 2].data();
    weight *= mean_ticks / static_cast<double>(ticks);
    for (std::size_t state = 0; state < count; ++state) sum[state] += weight * latest[state];
    if (ticks >= least) tail *= mean_ticks / static_cast<double>(ticks + 1 - least);
  }
}

void WordChain::advance(Chances& chances, double hours) const {
  if (event_rate_ == 0) return;
  const double steps = std::min(std::floor(hours / step_hours_), 1e300);
  steps_.apply(chances, steps);
  advance_briefly(chances, std::min(hours - steps * step_hours_, step_hours_));
}

double WordChain::hazard(const Chances& chances) const {
  const double alive = std::accumulate(chances.begin(), chances.end() - 1, 0.0);
  // A chance below the least double stays finite, so that 0 times it is 0.
  return word_->parts * std::min(stats::cumulative_hazard(chances.back(), alive), 750.0);
}

double WordChain::hazard_by_steps(double hours) const {
  Chances chances = clean();
  advance(chances, hours);
  return hazard(chances);
}

double WordChain::hazard(double hours) const {
  const auto& [series, settled_hours, settled_hazard, settled_slope] = shortcuts();
  if (hours >= settled_hours) return settled_hazard + settled_slope * (hours - settled_hours);
  const double mean_ticks = event_rate_ * hours;
  if (mean_ticks > 1) return hazard_by_steps(hours);
  double failed = 0;
  for (const double term : series) failed = failed * mean_ticks + term;
  return word_->parts * -std::log1p(-failed * std::exp(-mean_ticks));
}

}  // namespace upsetmc::memory
