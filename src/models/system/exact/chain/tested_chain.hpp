#pragma once

#include <span>
#include <vector>

#include "models/system/exact/chain/dense_chain.hpp"

namespace upsetmc::system {

/// The readouts over time of a chain with periodic tests. A time is split into whole cycles of the
/// tests, the tests of the last cycle and what is left, and each part has its matrices ready, so a
/// look-up costs as much after a billion tests as after ten. At a test it reads the state just
/// before.
class TestedChain {
 public:
  /// Good up to the time `until`. Throws Unsolved.
  TestedChain(Chain chain, double until);
  TestedChain(const TestedChain&) = delete;
  TestedChain& operator=(const TestedChain&) = delete;

  /// `hours` may be infinite.
  void at(double hours, std::span<double> out) const;
  /// At the same place in the cycle as `hours`, but after infinitely many cycles.
  void in_long_run(double hours, std::span<double> out) const;
  double first_hours() const { return 1 / jumps_.pace(); }
  double last_hours() const;
  double work() const { return work_; }

 private:
  using Tests = std::span<const TestCalendar::Test>;

  void build_ladder(double longest);
  void advance(Distributions& rows, double hours) const;
  /// Takes `rows` from one time to the other, and returns them as they are at first and after each
  /// test.
  std::vector<Distributions> walk(Distributions& rows, double from, Tests tests, double to) const;
  void in_cycle(double hours, bool long_run, std::span<double> out) const;
  void read(Distributions state, double hours_later, std::span<double> out) const;

  Chain chain_;
  UniformisedChain jumps_;
  TestCalendar calendar_;
  double least_step_ = 0;
  std::vector<Distributions> ladder_;  ///< The matrices of that step, of twice that and so on.
  std::vector<Distributions> in_lead_in_;
  Distributions at_start_;
  std::vector<Distributions> into_cycle_;  ///< From the start of a cycle to after each test.
  std::vector<Distributions> cycles_;      ///< Of 1, 2, 4... cycles, up to the limit.
  double work_ = 0;

  // The last look-up, as the next is often between the same two tests.
  mutable std::pair<double, std::size_t> last_place_{-1, 0};
  mutable Distributions last_state_;
};

}  // namespace upsetmc::system
