#include "models/memory/exact/summed_curves.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <numeric>

#include "models/memory/exact/hazard_curve.hpp"
#include "models/memory/exact/profiled_region.hpp"

namespace upsetmc::memory {
namespace {

constexpr Hours endless = std::numeric_limits<Hours>::infinity();

struct AreaHints {
  double shortest_life = 0;  ///< Where to begin looking for the lifetime.
  std::size_t halvings = 0;
  std::vector<Hours> kinks;  ///< Any that are known, in any order.
};

/// The integral of exp(-hazard) over a span of time that may have no end.
double area_between(const Integrand& hazard, Hours from, Hours span, const AreaHints& hints) {
  const double at_start = hazard(from);
  if (span == 0 || std::exp(-at_start) == 0) return 0;
  // The panels do not depend on a span that the memory never lives to see. Their small errors then
  // stay the same from one scrub interval to the next, and `solve` finds no false peaks.
  Hours reach = hints.shortest_life;
  while (reach < std::min<Hours>(span, 1e300) && hazard(from + reach) - at_start < 40) reach *= 4;
  span = std::min(span, reach);
  std::vector<Hours> edges{from, from + span};
  for (const Hours kink : hints.kinks) {
    if (from < kink && kink < from + span) edges.push_back(kink);
  }
  std::ranges::sort(edges);
  const Integrand survival = [&](Hours time) { return std::exp(at_start - hazard(time)); };
  return std::exp(-at_start) * integrate(survival, edges, {2e-8, 0, hints.halvings});
}

class SummedCurve : public HazardCurve {
 public:
  SummedCurve(const Memory& memory, std::vector<WeightedCurve> parts)
      : parts_(std::move(parts)), hints_{1 / memory.strike_rate(), 100 + 2000 / parts_.size()} {}

  double hazard(double hours) const override {
    double total = 0;
    for (const auto& [curve, weight] : parts_) total += weight * curve->cumulative_hazard(hours);
    return total;
  }

 protected:
  double area() const override {
    return area_between([&](Hours time) { return hazard(static_cast<double>(time)); }, 0, endless,
                        hints_);
  }

 private:
  std::vector<WeightedCurve> parts_;
  AreaHints hints_;
};

class ProfiledCurve : public HazardCurve {
 public:
  explicit ProfiledCurve(const Memory& memory) : memory_(memory), timeline_(memory) {
    for (const Region& region : memory.regions) {
      if (region.can_fail()) regions_.emplace_back(timeline_, memory, region);
    }
  }

  bool trustworthy() const { return std::ranges::all_of(regions_, &ProfiledRegion::trustworthy); }
  double hazard(double hours) const override { return hazard_with({}, hours); }

 protected:
  double area() const override {
    // The errors of the open windows differ from one time to the next, and average out.
    const Effort effort{timeline_.segments().size() > 100 ? 8U : 64U, 1};
    const Integrand rough = [&](Hours time) { return hazard_with(effort, time); };
    const AreaHints hints = area_hints(effort);
    std::uint64_t profiles = 1;
    double per_profile = 0;
    for (const ProfiledRegion& region : regions_) {
      const std::uint64_t own = region.profiles_per_repeat();
      if (own == 0 || std::max(own, profiles) > 1'000'000) {
        return area_between(rough, 0, endless, hints);
      }
      profiles = std::lcm(profiles, own);
      per_profile += region.hazard_per_profile();
    }
    const auto repeat = static_cast<double>(profiles);
    return area_between(rough, 0, longest_period(), hints) +
           area_between(rough, longest_period(), repeat * timeline_.length(), hints) /
               -std::expm1(-repeat * per_profile);
  }

 private:
  double hazard_with(const Effort& effort, Hours time) const {
    double total = 0;
    for (const ProfiledRegion& region : regions_) total += region.hazard(time, effort);
    return total;
  }

  double longest_period() const {
    double longest = 0;
    for (const Region& region : memory_.regions) {
      if (region.can_fail() && region.scrubber.active()) {
        longest = std::max(longest, region.scrubber.hours);
      }
    }
    return longest;
  }

  AreaHints area_hints(const Effort& effort) const {
    const Hours period = longest_period();
    const std::size_t panels = 2 + timeline_.changes_after(0, period, effort.most_panels).size();
    AreaHints hints{1 / memory_.strike_rate(), 50 + 6000 / (panels * regions_.size())};
    const std::size_t followed = timeline_.segments().size() > 100 ? 0 : 200 / regions_.size();
    for (const Hours change : timeline_.changes_after(0, endless, followed)) {
      hints.kinks.insert(hints.kinks.end(), {change, change + period});
    }
    return hints;
  }

  Memory memory_;
  Timeline timeline_;
  std::deque<ProfiledRegion> regions_;
};

}  // namespace

model::Exact profiled_curve(const Memory& memory) {
  double entries = 0;
  for (const Region& region : memory.regions) {
    if (!region.can_fail()) continue;
    const auto states = static_cast<double>(word_states(memory, region)->failed + 1);
    entries += region.read_rate > 0 ? states * states : 2;
  }
  if (entries * static_cast<double>(memory.profile.segments().size()) > 4e6) {
    return {nullptr, "the profile has too many segments for these regions and codes",
            "Merge some segments or regions, or simulate the memory with `upsetmc run`."};
  }
  auto curve = std::make_shared<ProfiledCurve>(memory);
  if (curve->trustworthy()) return {std::move(curve)};
  return {nullptr, "the scrub passes are nearly, but not quite, in step with the rate profile",
          "Change the scrub interval a little, or simulate the memory with `upsetmc run`."};
}

std::shared_ptr<const model::LifetimeCurve> summed_curve(const Memory& memory,
                                                         std::vector<WeightedCurve> parts) {
  if (parts.size() == 1 && parts.front().weight == 1) return parts.front().curve;
  return std::make_shared<SummedCurve>(memory, std::move(parts));
}

}  // namespace upsetmc::memory
