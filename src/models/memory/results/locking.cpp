#include "models/memory/results/locking.hpp"

#include <algorithm>
#include <cmath>

#include "models/memory/exact/exact.hpp"
#include "models/memory/exact/summed_curves.hpp"

namespace upsetmc::memory {
namespace {

bool is_locked(const Region& region) {
  return region.can_fail() && region.corrects > 0 && region.scrubber.active() &&
         !region.patrolled_throughout();
}

/// Nothing if no region is locked.
std::optional<std::string> locking_caution(const Memory& memory) {
  const auto region = std::ranges::find_if(memory.regions, is_locked);
  if (memory.profile.empty() || region == memory.regions.end()) return std::nullopt;
  return std::string(
             "The result depends on where in the rate profile the scrub passes fall, because they "
             "are locked to it. A real scrubber is not: set ") +
         (region->patrolled() ? "patrol_order = \"side-by-side\"." : "patrol = true.");
}

/// Even at a constant rate, a patrol changes a lifetime by a part of one scrub period.
bool differ(const model::LifetimeCurve& locked, const model::LifetimeCurve& unlocked, double period,
            std::optional<double> mission) {
  constexpr double notable = 0.02;
  if (std::abs(locked.mttf() - unlocked.mttf()) > notable * unlocked.mttf() + period) return true;
  if (!mission) return false;
  const double expected = unlocked.unreliability(*mission);
  return std::abs(locked.unreliability(*mission) - expected) >
         (notable + period / *mission) * expected;
}

}  // namespace

void describe_locking(const Memory& memory, const model::CaseOutcome& outcome,
                      findings::Findings& out) {
  const std::optional<std::string> caution = locking_caution(memory);
  // Bursts have a curve only if every one is fatal, and then scrub passes do nothing.
  if (!caution || (memory.has_bursts() && outcome.curve != nullptr)) return;
  // Other bursts meet the profile as single-bit upsets do.
  Memory single = memory;
  single.burst_shares = {1.0};
  const Memory as_locked = single;
  double period = 0;
  for (Region& region : single.regions) {
    if (!is_locked(region)) continue;
    period = std::max(period, region.scrubber.hours);
    region.patrol_throughout();
  }
  const auto unlocked = exact_lifetime(single).curve;
  const std::optional<double> mission = outcome.settings.mission_hours;
  const bool known = unlocked && !memory.has_bursts();
  out.fields.set("unlocked.mttf_hours", known ? unlocked->mttf() : findings::Datum(),
                 findings::Release::second);
  out.fields.set("unlocked.unreliability",
                 known && mission ? unlocked->unreliability(*mission) : findings::Datum(),
                 findings::Release::second);
  const model::LifetimeCurve* locked = outcome.curve;
  const auto twin = locked == nullptr && unlocked ? profiled_curve(as_locked).curve : nullptr;
  if (twin) locked = twin.get();
  if (locked == nullptr || !unlocked || differ(*locked, *unlocked, period, mission)) {
    out.cautions.push_back(*caution);
  }
}

std::optional<model::Irregularity> locking_irregularity(const Design& design,
                                                        const std::string& key) {
  const std::optional<std::string> caution = locking_caution(design.memory);
  if (!caution) return std::nullopt;
  if (key.ends_with(".scrub_interval")) return {{*caution, {design.memory.profile.hours()}}};
  const bool sets_size = key.ends_with(".size") || key.ends_with(".words");
  const bool in_turn = std::ranges::any_of(design.memory.regions, [](const Region& region) {
    return is_locked(region) && region.patrolled();
  });
  if (key.ends_with(".scrub_bandwidth") || key.ends_with(".duration") || key.ends_with(".time") ||
      (sets_size && (design.by_bandwidth || in_turn))) {
    return {{*caution, {}}};
  }
  return std::nullopt;
}

}  // namespace upsetmc::memory
