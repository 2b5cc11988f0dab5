#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/memory/memory.hpp"

namespace upsetmc::kernels::memory {

/// The present moment of a trial. A lifetime can be 1e30 scrub periods, so the clock keeps its
/// place in each scrub period and in the profile apart from its age, and every other time is in
/// hours from the present.
///
/// Strikes are uniform in exposure.
class Clock {
 public:
  /// A row's scrub passes, which come `phase` hours into each period of a scrubber.
  struct Passes {
    std::size_t scrubber = 0;
    double phase = 0;
  };

  explicit Clock(const Memory& memory);

  void restart();
  double age() const { return age_; }
  double in_scrub_period(const Passes& passes) const { return periods_[passes.scrubber].elapsed; }

  void advance(double hours);
  /// Moves on by a random `exposure` and returns the hours that took. Where one double cannot hold
  /// both the periods and the place in the last one, the place is drawn afresh.
  double leap(double exposure, Draws& draws);

  /// The time that lies `exposure` after `from`, or before it if that is negative.
  double shifted(double from, double exposure) const {
    return steady_ ? from + exposure : shifted_in_profile(from, exposure);
  }

  Passes passes_of(std::size_t region, std::uint64_t row) const {
    return {scrubber_of_[region], memory_.regions[region].scrub_phase(row)};
  }
  /// The scrub passes round `time`.
  double scrub_before(double time, const Passes& passes) const {
    const Period& period = periods_[passes.scrubber];
    return period.scrubber.active() ? period.pass(time, passes.phase, 0) : -never;
  }
  double scrub_after(double time, const Passes& passes) const {
    const Period& period = periods_[passes.scrubber];
    if (!period.scrubber.active()) return never;
    return std::max(time, period.pass(time, passes.phase, 1));
  }

 private:
  struct Place {
    std::size_t segment = 0;
    double hours = 0;  ///< Into the segment.
  };

  /// A scrubber's present period.
  struct Period {
    Scrubber scrubber;
    double elapsed = 0;

    double pass(double time, double phase, double later) const {
      const double hours = scrubber.hours;
      return (std::floor((elapsed + time - phase) / hours) + later) * hours + phase - elapsed;
    }
  };

  double shifted_in_profile(double from, double exposure) const;
  double shifted_far(double from, double exposure) const;
  double leap_in_profile(double exposure, Draws& draws);
  Place at_hours(double hours) const;
  Place at_exposure(double exposure) const;
  double hours_at(const Place& place) const { return starts_[place.segment] + place.hours; }
  double exposure_at(const Place& place) const {
    return exposures_[place.segment] + place.hours * segments_[place.segment].factor;
  }

  const Memory& memory_;
  bool steady_;
  std::span<const Segment> segments_;
  std::span<const double> starts_;
  std::span<const double> exposures_;
  std::vector<Period> periods_;           ///< One for each distinct scrubber.
  std::vector<std::size_t> scrubber_of_;  ///< Each region's place in periods_.
  double age_ = 0;
  Place place_;
};

}  // namespace upsetmc::kernels::memory
