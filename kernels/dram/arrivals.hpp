#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>

#include "kernels/core/block.hpp"
#include "kernels/core/random.hpp"

namespace upsetmc::kernels::dram {

inline constexpr std::uint64_t most_faults_in_trial = 1'000'000'000;
inline constexpr std::size_t most_faults_present = 2'000'000;

/// A trial passed one of the two limits above.
class TooManyFaults : public std::exception {};

/// The times of the faults that matter in a fleet.
///
/// Faults are harmless until a module has k of them, so only the modules that get that far are
/// played, in the order of their k-th fault, up to the earliest failure so far. With x the faults
/// that a module expects by time t, the k-th arrives with the hazard
/// d(x^k / k!) / (1 + x + ... + x^(k-1) / (k-1)!): a Poisson stream in x^k / k!, thinned. The k - 1
/// before it are then uniform.
struct Arrivals {
  double rate = 0;  ///< Per module per hour.
  unsigned k = 1;   ///< From 1 to 3.

  /// How many points the stream has in one trial, on average and before it is thinned.
  double points(std::uint64_t modules, double horizon) const {
    if (rate == 0) return 0;
    const double x = rate * horizon;
    return static_cast<double>(modules) * (k == 1 ? x : k == 2 ? x * x / 2 : x * x * x / 6);
  }

  /// Calls `play(hours)` with the time of the k-th fault of each module that has it before `end`,
  /// which `play` may lower. `point` is the stream's first, as the sum of x^k / k! over the
  /// modules.
  template <class Play>
  void for_modules(Draws& draws, std::uint64_t modules, double point, const double& end,
                   Play play) const {
    double term = point / static_cast<double>(modules);
    for (std::uint64_t unplayed = modules;;) {
      const double x = k == 1 ? term : k == 2 ? std::sqrt(2 * term) : std::cbrt(6 * term);
      const double hours = x / rate;
      if (hours >= end) return;
      if (draws.uniform() * (k == 1 ? 1 : k == 2 ? 1 + x : 1 + x + x * x / 2) < 1) {
        play(hours);
        if (--unplayed == 0) return;
      }
      term += draws.exponential() / static_cast<double>(unplayed);
    }
  }

  /// Calls `strikes(hours)` for each fault of one module before `end`, until it returns true.
  template <class Strikes>
  void for_faults(Draws& draws, double kth_fault_hours, const double& end, Strikes strikes) const {
    if (k == 2) {
      strikes(kth_fault_hours * draws.uniform());
    } else if (k == 3) {
      const double one = kth_fault_hours * draws.uniform();
      const double other = kth_fault_hours * draws.uniform();
      strikes(std::min(one, other));
      strikes(std::max(one, other));
    }
    double hours = kth_fault_hours;
    while (hours < end && !strikes(hours)) hours += draws.exponential() / rate;
  }
};

/// Lays the trials end to end on one Poisson line, each with so many `points` on average, and calls
/// `play(trial, first_point)` for those that may have one. The others cost no draw.
template <class Play>
void for_busy_trials(Draws& draws, std::uint64_t trials, double points, Play play) {
  for (std::uint64_t trial = 0; trial < trials; ++trial) {
    double point = draws.exponential();
    if (points < 1) {
      const double trials_ahead = point / points;
      if (trials_ahead >= static_cast<double>(trials - trial)) return;
      const auto skipped = static_cast<std::int64_t>(trials_ahead);
      trial += skipped;
      point = (trials_ahead - static_cast<double>(skipped)) * points;
    }
    play(trial, point);
  }
}

}  // namespace upsetmc::kernels::dram
