#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/memory/memory.hpp"

namespace upsetmc::kernels::memory {

/// The present moment of a trial. A lifetime can be 1e30 scrub periods, so the clock keeps its
/// place in the scrub period and in the profile apart from its age, and every other time is in
/// hours from the present.
///
/// Exposure is the integral of the profile's factor over time. Strikes are uniform in it.
class Clock {
 public:
  explicit Clock(const Memory& memory);

  void restart();
  double age() const { return age_; }
  double in_scrub_period() const { return in_period_; }

  void advance(double hours);
  /// Moves on by a random `exposure` and returns the hours that took. Where one double cannot hold
  /// both the periods and the place in the last one, the place is drawn afresh.
  double leap(double exposure, Draws& draws);

  /// The time that lies `exposure` after `from`, or before it if that is negative.
  double shifted(double from, double exposure) const {
    return steady_ ? from + exposure : shifted_in_profile(from, exposure);
  }

  /// The scrub passes round `time` of a row that is scrubbed `phase` hours into each period.
  double scrub_before(double time, double phase) const {
    return memory_.scrubbed() ? scrub(time, phase, 0) : -never;
  }
  double scrub_after(double time, double phase) const {
    if (!memory_.scrubbed()) return never;
    return std::max(time, scrub(time, phase, 1));
  }

 private:
  struct Place {
    std::size_t segment = 0;
    double hours = 0;  ///< Into the segment.
  };

  double scrub(double time, double phase, double later) const {
    const double period = memory_.scrub_hours;
    return (std::floor((in_period_ + time - phase) / period) + later) * period + phase - in_period_;
  }
  double shifted_in_profile(double from, double exposure) const;
  double shifted_far(double from, double exposure) const;
  double leap_in_profile(double exposure, Draws& draws);
  Place at_hours(double hours) const;
  Place at_exposure(double exposure) const;
  double hours_at(const Place& place) const { return starts_[place.segment] + place.hours; }
  double exposure_at(const Place& place) const {
    return exposures_[place.segment] + place.hours * memory_.profile[place.segment].factor;
  }

  const Memory& memory_;
  bool steady_;
  /// At the start of each segment, and at the end of the last.
  std::vector<double> starts_;
  std::vector<double> exposures_;
  double age_ = 0;
  double in_period_ = 0;
  Place place_;
};

}  // namespace upsetmc::kernels::memory
