#include "models/memory/exact/word_chain.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "results/stats/survival.hpp"

namespace upsetmc::memory {

Transition::Transition(std::size_t states) : states_(states), entries_(states * states) {
  for (std::size_t state = 0; state < states; ++state) entries_[state * states + state] = 1;
}

Chances Transition::row(std::size_t from) const {
  Chances chances{};
  std::copy_n(entries_.data() + from * states_, states_, chances.begin());
  return chances;
}

// Without the division, a rounding error in the total would double with each squaring.
void Transition::set_row(std::size_t from, const Chances& chances) {
  double total = 0;
  for (std::size_t to = 0; to < states_; ++to) total += chances[to];
  for (std::size_t to = 0; to < states_; ++to) entries_[from * states_ + to] = chances[to] / total;
}

void Transition::apply(Chances& chances) const {
  const Chances before = chances;
  for (std::size_t to = 0; to < states_; ++to) {
    double sum = 0;
    for (std::size_t from = 0; from < states_; ++from) {
      sum += before[from] * entries_[from * states_ + to];
    }
    chances[to] = sum;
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

WordChain::WordChain(std::uint32_t word_bits, std::uint32_t corrects, double upset_rate,
                     double read_rate)
    : failed_(corrects + 1),
      word_bits_(word_bits),
      event_rate_(word_bits * upset_rate + read_rate),
      flip_(event_rate_ > 0 ? upset_rate / event_rate_ : 0),
      read_(event_rate_ > 0 ? read_rate / event_rate_ : 0),
      steps_(Transition(states())) {
  if (event_rate_ == 0) return;
  step_hours_ = std::ldexp(0.5, -std::ilogb(event_rate_));
  Transition step(states());
  step.extend([&](Chances& row) { advance_briefly(row, step_hours_); });
  steps_ = Repeated(step);

  Chances chances = clean_word;
  double factorial = 1;
  for (std::size_t ticks = 1; ticks <= failed_ + 20; ++ticks) {
    series_.push_back(chances[failed_] / factorial);
    tick(chances);
    factorial *= static_cast<double>(ticks);
  }
  std::ranges::reverse(series_);
  if (read_ > 0.9) {
    const double hours = (80.0 + 4 * corrects) / read_rate;
    settled_hazard_ = hazard_by_steps(hours);
    settled_slope_ = (hazard_by_steps(2 * hours) - settled_hazard_) / hours;
    settled_hours_ = hours;
  }
}

void WordChain::tick(Chances& chances) const {
  double alive = 0;
  double from_below = 0;
  for (std::size_t wrong = 0; wrong < failed_; ++wrong) {
    const double here = chances[wrong];
    const auto count = static_cast<double>(wrong);
    const double from_above = wrong + 1 < failed_ ? chances[wrong + 1] * (count + 1) * flip_ : 0;
    chances[wrong] = from_below + from_above;
    from_below = here * (word_bits_ - count) * flip_;
    alive += here;
  }
  chances[failed_] += from_below;
  chances[0] += alive * read_;
}

// Uniformisation: the number of ticks is Poisson. Failing takes failed_ ticks, so that many terms
// come on top of those that the Poisson tail needs.
void WordChain::advance_briefly(Chances& chances, double hours) const {
  const double mean_ticks = event_rate_ * hours;
  Chances ticked = chances;
  double weight = std::exp(-mean_ticks);
  for (std::size_t state = 0; state <= failed_; ++state) chances[state] *= weight;
  double tail = 1;
  for (std::size_t ticks = 1; tail > 1e-17; ++ticks) {
    tick(ticked);
    weight *= mean_ticks / static_cast<double>(ticks);
    for (std::size_t state = 0; state <= failed_; ++state) chances[state] += weight * ticked[state];
    if (ticks >= failed_) tail *= mean_ticks / static_cast<double>(ticks + 1 - failed_);
  }
}

void WordChain::advance(Chances& chances, double hours) const {
  if (event_rate_ == 0) return;
  const double steps = std::min(std::floor(hours / step_hours_), 1e300);
  steps_.apply(chances, steps);
  advance_briefly(chances, std::min(hours - steps * step_hours_, step_hours_));
}

double WordChain::hazard(const Chances& chances) const {
  double alive = 0;
  for (std::size_t wrong = 0; wrong < failed_; ++wrong) alive += chances[wrong];
  // A chance below the least double stays finite, so that 0 times it is 0.
  return std::min(stats::cumulative_hazard(chances[failed_], alive), 750.0);
}

double WordChain::hazard_by_steps(double hours) const {
  Chances chances = clean_word;
  advance(chances, hours);
  return hazard(chances);
}

double WordChain::hazard(double hours) const {
  if (hours >= settled_hours_) return settled_hazard_ + settled_slope_ * (hours - settled_hours_);
  const double mean_ticks = event_rate_ * hours;
  if (mean_ticks > 1) return hazard_by_steps(hours);
  double failed = 0;
  for (const double term : series_) failed = failed * mean_ticks + term;
  return -std::log1p(-failed * std::exp(-mean_ticks));
}

}  // namespace upsetmc::memory
