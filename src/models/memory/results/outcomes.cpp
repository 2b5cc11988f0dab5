#include "models/memory/results/outcomes.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "kernels/memory/engines.hpp"
#include "models/interface/estimate_fields.hpp"
#include "models/interface/target.hpp"
#include "models/interface/uneven_lives.hpp"
#include "models/memory/exact/leading_order.hpp"

namespace upsetmc::memory {
namespace {

/// Known where every failure is of one kind.
std::optional<double> exact_silent_share(const Memory& memory) {
  bool detected = false;
  bool silent = false;
  for (const Region& region : memory.regions) {
    if (!region.can_fail()) continue;
    detected = detected || region.detects > region.corrects;
    silent = silent || may_exceed_detection(memory, region);
  }
  if (!memory.can_fail() || detected == silent) return std::nullopt;
  return silent ? 1 : 0;
}

/// The interval takes the count to be a sum over a Poisson number of bursts.
void describe_counted_corrections(const Memory& memory, const kernels::Tally& tally,
                                  double confidence, findings::Record& fields) {
  stats::Estimate rate;
  if (tally.count(kernels::memory::trials_with_corrections_counted) > 0) {
    const double survivors =
        tally.censored > 0 ? static_cast<double>(tally.censored) * tally.horizon_hours : 0;
    const double hours = static_cast<double>(tally.sum.value()) + survivors;
    const auto bits = static_cast<double>(tally.count(kernels::memory::corrected_bits));
    double mean_square = 0;
    for (std::size_t i = 0; i < memory.burst_shares.size(); ++i) {
      mean_square += static_cast<double>((i + 1) * (i + 1)) * memory.burst_shares[i];
    }
    // Wilson's form, which holds for a count of 0 too.
    const double spread =
        std::pow(stats::normal_quantile(confidence), 2) * mean_square / memory.mean_burst_length();
    const double high = bits + spread / 2 + std::sqrt(spread * (bits + spread / 4));
    rate = {.value = bits * hours_per_day / hours,
            .low = bits * bits / high * hours_per_day / hours,
            .high = high * hours_per_day / hours};
  }
  fields.set("corrected_errors_per_day.counted", findings::or_null(rate.value));
  fields.set("corrected_errors_per_day.counted_low", findings::or_null(rate.low),
             findings::Release::second);
  fields.set("corrected_errors_per_day.counted_high", findings::or_null(rate.high),
             findings::Release::second);
}

void describe_detection(const kernels::Tally& tally, const model::RunSettings& settings,
                        findings::Record& fields) {
  const std::uint64_t silent = tally.count(kernels::memory::possibly_silent_failures);
  fields.set("failures.detected", tally.failures() - silent);
  fields.set("failures.possibly_silent", silent);
  model::set_estimate(fields, "possibly_silent_share",
                      tally.failures() > 0
                          ? stats::proportion(silent, tally.failures(), settings.confidence)
                          : stats::Estimate{});
  // The two parts of the unreliability.
  const std::uint64_t silent_by_mission = tally.count(kernels::memory::possibly_silent_by_mission);
  for (const auto& [key, count] :
       {std::pair{"detected", tally.mission_failures - silent_by_mission},
        {"possibly_silent", silent_by_mission}}) {
    const bool known = settings.mission_hours && tally.trials > 0;
    model::set_estimate(
        fields, key,
        known ? stats::proportion(count, tally.trials, settings.confidence) : stats::Estimate{});
  }
}

}  // namespace

double expected_corrections(const Memory& memory, const Region& region) {
  if (region.read_rate == 0 && !region.scrubber.active()) return 0;
  double bits = 0;
  for (std::uint32_t length = 1; length <= memory.burst_shares.size(); ++length) {
    bits += length * memory.burst_shares[length - 1] * survival_of_burst(region, length);
  }
  return bits * memory.upset_rate_in(region) * region.bits() * hours_per_day;
}

std::optional<double> fit_of(const model::LifetimeCurve& curve,
                             const model::RunSettings& settings) {
  return model::fair_value(model::lifetime_measure(model::LifetimeMeasure::failure_rate), curve,
                           settings);
}

bool may_exceed_detection(const Memory& memory, const Region& region) {
  const auto longest = static_cast<std::uint32_t>(memory.burst_shares.size());
  const std::uint32_t flips = (longest - 1) / region.interleave + 1;
  return region.corrects + region.reach(region.symbol_bits - 1, flips) > region.detects;
}

void describe_outcomes(const Memory& memory, const model::CaseOutcome& outcome,
                       findings::Findings& out) {
  double expected = 0;
  for (const Region& region : memory.regions) expected += expected_corrections(memory, region);
  out.fields.set("upsets_per_day", memory.strike_rate() * hours_per_day);
  out.fields.set("corrected_errors_per_day.expected", expected);
  if (outcome.tally != nullptr) {
    describe_counted_corrections(memory, *outcome.tally, outcome.settings.confidence, out.fields);
    describe_detection(*outcome.tally, outcome.settings, out.fields);
  }
  out.fields.set("possibly_silent_share.exact", findings::or_null(exact_silent_share(memory)));
}

}  // namespace upsetmc::memory
