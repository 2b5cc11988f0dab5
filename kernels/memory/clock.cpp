#include "kernels/memory/clock.hpp"

#include <algorithm>
#include <utility>

namespace upsetmc::kernels::memory {
namespace {

/// An exponential gap of more periods than this ends uniformly within one, to a part in 1e9.
constexpr double many_periods = 0x1p30;

struct Periods {
  double whole;
  double rest;  ///< From 0 to just under the period.
};

Periods in_periods(double value, double period) {
  const double whole = std::floor(value / period);
  return {whole, std::clamp(value - whole * period, 0.0, period * (1 - 0x1p-52))};
}

/// The last entry of `starts` that is at most `value`.
std::size_t stretch_of(std::span<const double> starts, double value) {
  return static_cast<std::size_t>(std::ranges::upper_bound(starts, value) - starts.begin()) - 1;
}

}  // namespace

Clock::Clock(const Memory& memory)
    : memory_(memory),
      steady_(memory.profile.empty()),
      segments_(memory.profile.segments()),
      starts_(memory.profile.starts()),
      exposures_(memory.profile.exposures()) {
  for (const Region& region : memory.regions) {
    const auto known = std::ranges::find(periods_, region.scrubber, &Period::scrubber);
    scrubber_of_.push_back(static_cast<std::size_t>(known - periods_.begin()));
    if (known == periods_.end()) periods_.push_back({region.scrubber});
  }
}

void Clock::restart() {
  age_ = 0;
  for (Period& period : periods_) period.elapsed = 0;
  place_ = {};
}

Clock::Place Clock::at_hours(double hours) const {
  const std::size_t segment = stretch_of(starts_, hours);
  return {segment, hours - starts_[segment]};
}

Clock::Place Clock::at_exposure(double exposure) const {
  const std::size_t segment = stretch_of(exposures_, exposure);
  return {segment, (exposure - exposures_[segment]) / segments_[segment].factor};
}

void Clock::advance(double hours) {
  age_ += hours;
  for (auto& [scrubber, elapsed] : periods_) {
    if (scrubber.active()) elapsed = std::fmod(elapsed + hours, scrubber.hours);
  }
  if (!steady_) place_ = at_hours(std::fmod(hours_at(place_) + hours, starts_.back()));
}

// Nearby segments are walked in hours from the present, which keeps the digits of a short way.
double Clock::shifted_in_profile(double from, double exposure) const {
  const std::span<const Segment> profile = segments_;
  const bool backwards = exposure < 0;
  std::size_t segment = place_.segment;
  double begin = -place_.hours;
  double end = begin + profile[segment].hours;
  for (int moves = 0; moves < 4; ++moves) {
    const bool inside = begin <= from && from <= end;
    if (inside) {
      const double room = ((backwards ? begin : end) - from) * profile[segment].factor;
      if (std::abs(exposure) < std::abs(room)) return from + exposure / profile[segment].factor;
      exposure -= room;
      from = backwards ? begin : end;
    }
    if (inside ? backwards : from < begin) {
      segment = (segment == 0 ? profile.size() : segment) - 1;
      end = std::exchange(begin, begin - profile[segment].hours);
    } else {
      segment = segment + 1 == profile.size() ? 0 : segment + 1;
      begin = std::exchange(end, end + profile[segment].hours);
    }
  }
  return shifted_far(from, exposure);
}

double Clock::shifted_far(double from, double exposure) const {
  const double start = in_periods(hours_at(place_) + from, starts_.back()).rest;
  const Periods end = in_periods(exposure_at(at_hours(start)) + exposure, exposures_.back());
  const double hours = end.whole * starts_.back() + (hours_at(at_exposure(end.rest)) - start);
  return from + (exposure < 0 ? std::min(hours, 0.0) : std::max(hours, 0.0));
}

double Clock::leap(double exposure, Draws& draws) {
  if (!steady_) return leap_in_profile(exposure, draws);
  age_ += exposure;
  for (auto& [scrubber, elapsed] : periods_) {
    if (!scrubber.active()) continue;
    elapsed = exposure > many_periods * scrubber.hours
                  ? draws.uniform() * scrubber.hours
                  : in_periods(elapsed + exposure, scrubber.hours).rest;
  }
  return exposure;
}

double Clock::leap_in_profile(double exposure, Draws& draws) {
  const Segment& segment = segments_[place_.segment];
  double profiles = 0;
  double within = 0;
  if (exposure < (segment.hours - place_.hours) * segment.factor) {
    within = exposure / segment.factor;
    place_.hours += within;
  } else {
    Periods end = in_periods(exposure_at(place_) + exposure, exposures_.back());
    if (end.whole > many_periods) {
      end.rest = draws.uniform() * (1 - 0x1p-52) * exposures_.back();
    } else if (end.whole > 0) {
      // The gap's last digits may be coarser than a scrub period, so they are drawn afresh.
      const Periods spread =
          in_periods(end.rest + draws.uniform() * 0x1p-32 * exposure, exposures_.back());
      end = {end.whole + spread.whole, spread.rest};
    }
    const double before = hours_at(place_);
    place_ = at_exposure(end.rest);
    profiles = end.whole;
    within = hours_at(place_) - before;
  }
  for (auto& [scrubber, elapsed] : periods_) {
    if (!scrubber.active()) continue;
    // Whole profiles move the scrub period's phase by an exact fraction, so the two never drift.
    const std::uint64_t cycle = scrubber.profiles_per_cycle;
    const auto length = static_cast<double>(cycle);
    const std::uint64_t spare = profiles > many_periods * length
                                    ? draws.below(cycle)
                                    : static_cast<std::uint64_t>(std::fmod(profiles, length));
    const auto steps = static_cast<std::uint64_t>(static_cast<__uint128_t>(spare) *
                                                  scrubber.scrubs_per_cycle % cycle);
    const double moved = static_cast<double>(steps) / length * scrubber.hours + within;
    elapsed = in_periods(elapsed + moved, scrubber.hours).rest;
  }
  const double hours = std::max(profiles * starts_.back() + within, 0.0);
  age_ += hours;
  return hours;
}

}  // namespace upsetmc::kernels::memory
