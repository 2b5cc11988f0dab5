#pragma once

#include <array>
#include <cstddef>

#include "kernels/dram/fleet.hpp"

namespace upsetmc::dram {

/// An approximation for rare faults. It takes the expected number of smallest fatal sets of faults
/// (one fault, a pair, or a triple for double Chipkill) as the cumulative hazard. Sets that share a
/// fault are counted apart, so it errs on the side of failure.
class FirstOrder {
 public:
  explicit FirstOrder(const kernels::dram::Fleet& fleet);

  /// Of one module.
  double cumulative_hazard(double hours) const;
  /// Of the fleet, as is the MTTF.
  double unreliability(double hours) const;
  double mttf() const;

 private:
  void add_sets_ending_in(const kernels::dram::Fleet& fleet, std::size_t last);

  double modules_;
  double scrub_hours_;
  /// The hazard at time s is the sum of weights_[p][t] * s^p * (s mod scrub_hours_)^t, where p
  /// permanent and t transient faults are there before the last one.
  std::array<std::array<double, 3>, 3> weights_{};
};

/// Per hour, of every kind.
double module_fault_rate(const kernels::dram::Fleet& fleet);

}  // namespace upsetmc::dram
