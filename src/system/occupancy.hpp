#pragma once

#include <limits>
#include <span>
#include <vector>

#include "system/chain.hpp"

namespace upsetmc::system {

/// A chain that uniformisation cannot finish is squared as a dense matrix, up to this size.
inline constexpr std::size_t most_stiff_states = 1000;

/// The probability of each label of a chain over time. The solution only adds and multiplies
/// numbers that are not negative, so a tiny probability keeps its relative accuracy, however stiff
/// the chain. All the work is done up front, and a look-up costs little.
class Occupancy {
 public:
  /// Good up to the time `until`. Throws Unsolved for a chain that is both large and stiff.
  explicit Occupancy(const Chain& chain, double until = std::numeric_limits<double>::infinity());

  /// One probability for each label. `hours` may be infinite.
  void at(double hours, std::span<double> out) const;
  /// Little happens before the one time, and nothing after the other.
  double first_hours() const { return 1 / pace_; }
  double last_hours() const { return last_hours_; }
  double work() const { return work_; }

 private:
  class Jumps;

  bool uniformise(const Chain& chain, const Jumps& jumps, double until);
  void square(const Chain& chain, const Jumps& jumps, double until);
  void from_jumps(double hours, std::span<double> out) const;
  void from_grid(double hours, std::span<double> out) const;

  std::size_t labels_;
  double pace_ = 1;                 ///< The rate of the uniformised chain's jumps.
  std::vector<double> after_jump_;  ///< The labels' probabilities after 0, 1, 2... jumps.
  std::vector<double> final_;
  double last_hours_ = std::numeric_limits<double>::infinity();
  double work_ = 0;

  /// From this time on, the grid or else the constant hazard takes over from the jumps.
  double switch_hours_ = std::numeric_limits<double>::infinity();
  double hazard_ = 0;
  std::vector<std::vector<double>> octaves_;  ///< The labels' probabilities at even steps.
};

}  // namespace upsetmc::system
