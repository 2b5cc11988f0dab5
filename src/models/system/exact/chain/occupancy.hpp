#pragma once

#include <limits>
#include <span>
#include <vector>

#include "models/system/exact/chain/markov_chain.hpp"

namespace upsetmc::system {

class UniformisedChain;
class Stepper;

/// The probability of each label of a chain without tests, over time. No step subtracts one
/// probability from another, so a tiny one keeps its relative accuracy, however stiff the chain.
/// Uniformisation covers the early times, and all times if the chain comes to rest or to a constant
/// hazard; otherwise a stepper fills a grid. All the work is done up front, and a look-up costs
/// little.
class Occupancy {
 public:
  /// Good up to the time `until`. Throws Unsolved for a chain that is both large and stiff.
  explicit Occupancy(const Chain& chain, double until = std::numeric_limits<double>::infinity());

  /// The chain's readouts. `hours` may be infinite.
  void at(double hours, std::span<double> out) const;
  /// Little happens before the one time, and nothing after the other.
  double first_hours() const { return 1 / pace_; }
  double last_hours() const { return last_hours_; }
  double work() const { return work_; }

 private:
  bool uniformise(const UniformisedChain& jumps, std::size_t allowance, bool last_resort,
                  double until);
  void fill_grid(const UniformisedChain& jumps, Stepper& stepper, double until);
  void from_jumps(double hours, std::span<double> out) const;
  void from_grid(double hours, std::span<double> out) const;

  std::size_t labels_;
  std::size_t readouts_;
  double pace_ = 1;                 ///< The rate of the uniformised chain's jumps.
  std::vector<double> after_jump_;  ///< The readouts after 0, 1, 2... jumps.
  std::vector<double> final_;
  double last_hours_ = std::numeric_limits<double>::infinity();
  double work_ = 0;

  /// From this time on, the grid or else the constant hazard takes over from the jumps.
  double switch_hours_ = std::numeric_limits<double>::infinity();
  double hazard_ = 0;
  std::size_t grid_steps_;                    ///< In an octave.
  std::vector<std::vector<double>> octaves_;  ///< The readouts at even steps.
};

}  // namespace upsetmc::system
