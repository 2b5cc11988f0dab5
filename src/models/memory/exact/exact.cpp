#include "models/memory/exact/exact.hpp"

#include <algorithm>

#include "models/memory/exact/hazard_curve.hpp"
#include "models/memory/exact/patrol.hpp"
#include "models/memory/exact/scrub_period.hpp"
#include "models/memory/exact/summed_curves.hpp"

namespace upsetmc::memory {
namespace {

class ImmortalCurve : public model::LifetimeCurve {
 public:
  double unreliability(double /*hours*/) const override { return 0; }
  double mttf() const override { return never; }
  double eventual_failure() const override { return 0; }
};

class UnscrubbedCurve : public HazardCurve {
 public:
  explicit UnscrubbedCurve(const Memory& memory)
      : period_(memory, memory.profile.empty() ? std::vector<Segment>{{never, 1}}
                                               : memory.profile.segments()) {}

  double hazard(double hours) const override { return period_.hazard(hours); }

 protected:
  double area() const override { return period_.area(never); }

 private:
  ScrubPeriod period_;
};

/// What one segment of a profile costs, where a region with a simple code costs 1.
double work_of_regions(const Memory& memory) {
  double work = 0;
  for (const Region& region : memory.regions) {
    work += std::max(1.0, std::pow((word_states(memory, region)->failed + 1) / 18.0, 2));
  }
  return work;
}

/// Consecutive scrub periods that see the same rates.
struct Run {
  double periods;
  std::vector<Segment> rates;
};

/// The scrub periods until they and the profile repeat together, or nothing if they are too varied
/// to work through.
std::optional<std::vector<Run>> runs_of_cycle(const Memory& memory) {
  const Scrubber& scrubber = memory.regions.front().scrubber;
  const double period = scrubber.hours;
  const std::vector<Segment>& profile = memory.profile.segments();
  if (profile.empty()) return std::vector<Run>{{1, {{period, 1}}}};
  std::vector<double> ends;
  ends.reserve(profile.size());
  for (const Segment& segment : profile) {
    ends.push_back(segment.hours + (ends.empty() ? 0 : ends.back()));
  }
  const std::uint64_t cycle = scrubber.scrubs_per_cycle;
  const double slack = 1e-10 * std::min(period, ends.back()) + 0x1p-50 * ends.back();
  const double work_per_segment =
      work_of_regions(memory) * std::clamp(period / ends.back() / 8, 1.0, 32.0);
  double work = 0;
  std::vector<Run> runs;
  for (std::uint64_t scrub = 0; scrub < cycle;) {
    const auto ticks = static_cast<__uint128_t>(scrub) * scrubber.profiles_per_cycle % cycle;
    const double phase = static_cast<double>(ticks) / static_cast<double>(cycle) * ends.back();
    const auto first = static_cast<std::size_t>(
        std::upper_bound(ends.begin(), ends.end() - 1, phase + slack) - ends.begin());
    const double room = std::min(ends[first] - phase, profile[first].hours);
    Run run{std::min(std::floor((room + slack) / period), static_cast<double>(cycle - scrub)),
            {{room, profile[first].factor}}};
    if (run.periods == 0) {
      run.periods = 1;
      double covered = room;
      for (std::size_t later = 1; later <= profile.size() && covered < period; ++later) {
        run.rates.push_back(profile[(first + later) % profile.size()]);
        if (later == profile.size()) run.rates.back().hours -= room;
        covered += run.rates.back().hours;
      }
    }
    work += work_per_segment * static_cast<double>(run.rates.size());
    if (work > 40'000) return std::nullopt;
    scrub += static_cast<std::uint64_t>(run.periods);
    runs.push_back(std::move(run));
  }
  return runs;
}

/// A scrub pass leaves a memory that has not failed as good as new, so hazards add over the
/// periods.
class ScrubbedCurve : public HazardCurve {
 public:
  ScrubbedCurve(const Memory& memory, const std::vector<Run>& runs)
      : period_(memory.regions.front().scrubber.hours) {
    for (const Run& run : runs) {
      ScrubPeriod period(memory, run.rates);
      const double each = period.hazard(period_);
      stretches_.push_back({cycle_periods_, run.periods, cycle_hazard_, each, std::move(period)});
      cycle_periods_ += run.periods;
      cycle_hazard_ += run.periods * each;
    }
  }

  double hazard(double hours) const override {
    const double periods = std::floor(hours / period_);
    const double cycles = std::floor(periods / cycle_periods_);
    const double number = std::clamp(periods - cycles * cycle_periods_, 0.0, cycle_periods_ - 1);
    const Stretch& stretch =
        *std::prev(std::ranges::upper_bound(stretches_, number, {}, &Stretch::first));
    return cycles * cycle_hazard_ + stretch.hazard_before +
           (number - stretch.first) * stretch.hazard_each +
           stretch.period.hazard(std::clamp(hours - periods * period_, 0.0, period_));
  }

 protected:
  double area() const override {
    double total = 0;
    for (const Stretch& stretch : stretches_) {
      const double each = stretch.hazard_each;
      const double lived =
          each > 0 ? std::expm1(-stretch.periods * each) / std::expm1(-each) : stretch.periods;
      const double reached = std::exp(-stretch.hazard_before);
      if (reached > 0) total += reached * lived * stretch.period.area(period_);
    }
    return total / -std::expm1(-cycle_hazard_);
  }

 private:
  struct Stretch {
    double first;
    double periods;
    double hazard_before;
    double hazard_each;
    ScrubPeriod period;
  };

  double period_;
  double cycle_periods_ = 0;
  double cycle_hazard_ = 0;
  std::vector<Stretch> stretches_;
};

/// The memory under single-bit upsets that has the same lifetime, where there is one. A region
/// that every burst fails is one that corrects nothing, and scrub passes do nothing for such
/// regions.
std::optional<Memory> single_bit_equivalent(Memory memory) {
  const auto shortest = static_cast<std::uint32_t>(
      std::ranges::find_if(memory.burst_shares, [](double share) { return share > 0; }) -
      memory.burst_shares.begin() + 1);
  bool accumulates = false;
  for (Region& region : memory.regions) {
    if (!region.can_fail()) continue;
    if (shortest > region.longest_survivable() * region.interleave) {
      region.corrects = 0;
      region.symbol_bits = 1;
      region.voted = false;
    }
    accumulates = accumulates || region.corrects > 0;
  }
  if (accumulates && memory.has_bursts()) return std::nullopt;
  if (!accumulates) {
    for (Region& region : memory.regions) {
      region.scrubber = {};
      region.first_scrub = region.scrub_step = 0;
    }
  }
  return memory;
}

/// Whether passes that clear a whole region at once drift through the profile. The lifetime then
/// jumps about with the interval's last digits, and each value would take long to work out.
bool drifts(const Region& region) {
  const Scrubber& scrubber = region.scrubber;
  return region.can_fail() && !region.patrolled() &&
         std::min(scrubber.scrubs_per_cycle, scrubber.profiles_per_cycle) > 4096;
}

/// The regions that can fail, in groups that are scrubbed alike.
std::vector<Memory> groups_of(const Memory& memory) {
  std::vector<Memory> groups;
  for (const Region& region : memory.regions) {
    if (!region.can_fail()) continue;
    auto group = std::ranges::find_if(groups, [&](const Memory& known) {
      const Region& first = known.regions.front();
      return first.scrubber == region.scrubber && first.patrolled() == region.patrolled();
    });
    if (group == groups.end()) {
      group = groups.insert(group, memory);
      group->regions.clear();
    }
    group->regions.push_back(region);
  }
  return groups;
}

/// For regions that are scrubbed alike. It is null only under a profile that they do not repeat
/// together with, or not soon enough.
std::shared_ptr<const model::LifetimeCurve> periodic_curve(const Memory& group) {
  const Region& first = group.regions.front();
  if (work_of_regions(group) * static_cast<double>(group.profile.segments().size()) > 4000)
    return nullptr;
  if (!first.scrubber.active()) return std::make_shared<UnscrubbedCurve>(group);
  if (first.patrolled()) return group.profile.empty() ? patrol_curve(group) : nullptr;
  const auto runs = runs_of_cycle(group);
  return runs ? std::make_shared<ScrubbedCurve>(group, *runs) : nullptr;
}

}  // namespace

model::Exact exact_lifetime(const Memory& given) {
  if (!given.can_fail()) return {std::make_shared<ImmortalCurve>()};
  const std::optional<Memory> memory = single_bit_equivalent(given);
  if (!memory) return {nullptr, "multi-cell upsets tie together the words of a row"};
  for (const Region& region : memory->regions) {
    if (region.can_fail() && !word_states(*memory, region)) {
      return {nullptr, "a word of this code has too many states to follow"};
    }
  }
  const std::vector<Memory> groups = groups_of(*memory);
  if (!memory->profile.empty()) {
    auto curve = groups.size() == 1 ? periodic_curve(groups.front()) : nullptr;
    if (curve) return {std::move(curve)};
    if (std::ranges::none_of(memory->regions, drifts)) return profiled_curve(*memory);
    return {
        nullptr, "the scrub passes and the rate profile take too long to repeat together",
        "Set patrol = true, or give a scrub interval in a simple ratio to the profile's length."};
  }
  std::vector<WeightedCurve> parts;
  parts.reserve(groups.size());
  for (const Memory& group : groups) parts.push_back({periodic_curve(group)});
  return {summed_curve(*memory, std::move(parts))};
}

}  // namespace upsetmc::memory
