#include "models/memory/results/mean_rate.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "kernels/memory/engines.hpp"
#include "models/memory/exact/exact.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::memory {
namespace {

struct Prediction {
  std::optional<double> mttf;
  std::optional<double> mttf_std_error;  ///< Only if it is simulated.
  std::optional<double> unreliability;
};

/// A short run of its own, where the memory has no closed form even at a constant rate.
Prediction simulated_prediction(const Memory& steady, const model::RunSettings& settings) {
  constexpr double seconds = 0.1;
  const double trials = std::min(seconds / kernels::memory::skip_seconds(steady, never), 1e4);
  if (trials < 30) return {};
  kernels::Tally tally;
  tally.mission_hours = settings.mission_hours.value_or(0);
  const kernels::StreamKey key = settings.stream().branch(0x6d65616e);
  kernels::memory::simulate(kernels::memory::Engine::skip, steady,
                            {key, 0, static_cast<std::uint64_t>(trials)}, tally);
  const stats::Estimate mean = stats::mean_lifetime(tally, settings.confidence);
  return {mean.value, mean.std_error};
}

Prediction at_mean_rate(Memory steady, const model::CaseOutcome& outcome) {
  steady.profile.clear();
  const auto curve = exact_lifetime(steady).curve;
  if (!curve) {
    return outcome.tally != nullptr ? simulated_prediction(steady, outcome.settings) : Prediction{};
  }
  Prediction prediction{curve->mttf()};
  if (const auto mission = outcome.settings.mission_hours) {
    prediction.unreliability = curve->unreliability(*mission);
  }
  return prediction;
}

findings::Plot profile_plot(const Memory& memory) {
  using findings::Series;
  Series steps{"profile", Series::Mark::line};
  double hours = 0;
  for (const Segment& segment : memory.profile) {
    steps.x.insert(steps.x.end(), {hours, hours + segment.hours});
    steps.y.insert(steps.y.end(), 2, memory.upset_rate * segment.factor * hours_per_day);
    hours += segment.hours;
  }
  const double mean = memory.upset_rate * hours_per_day;
  const bool logarithmic = std::ranges::min(steps.y) > 0;
  return {"Upset rate profile",
          "The profile repeats. Failures that need several upsets gather where the rate is high.",
          {"Time", findings::Axis::Unit::hours},
          {"Upsets per bit and day", findings::Axis::Unit::in_label, logarithmic},
          {std::move(steps), {"mean", Series::Mark::dashed, 1, {0, hours}, {mean, mean}}}};
}

}  // namespace

void describe_profile(const Memory& memory, const model::CaseOutcome& outcome,
                      findings::Findings& out) {
  const Prediction predicted = at_mean_rate(memory, outcome);
  std::optional<double> actual;
  if (outcome.curve != nullptr) {
    actual = outcome.curve->mttf();
  } else if (outcome.tally != nullptr && outcome.tally->trials > 0) {
    actual = stats::mean_lifetime(*outcome.tally, outcome.settings.confidence).value;
  }
  std::optional<double> ratio;
  if (predicted.mttf && actual && *actual != never) ratio = *predicted.mttf / *actual;
  out.fields.set("mean_rate.upsets_per_bit_day", memory.upset_rate * hours_per_day);
  out.fields.set("mean_rate.mttf_hours", findings::or_null(predicted.mttf));
  out.fields.set("mean_rate.mttf_std_error_hours", findings::or_null(predicted.mttf_std_error));
  out.fields.set("mean_rate.mttf_ratio", findings::or_null(ratio));
  out.fields.set("mean_rate.unreliability", findings::or_null(predicted.unreliability));
  if (outcome.plots) out.plots.push_back(profile_plot(memory));
}

}  // namespace upsetmc::memory
