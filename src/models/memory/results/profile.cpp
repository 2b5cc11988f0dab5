#include "models/memory/results/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "kernels/memory/costs.hpp"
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
  const kernels::memory::SkipCost cost = kernels::memory::skip_cost(steady, never);
  const double trials = std::min(seconds / cost.seconds, 1e4);
  if (trials < 30) return {};
  kernels::Tally tally;
  tally.mission_hours = settings.mission_hours.value_or(0);
  const kernels::StreamKey key = settings.stream().branch(0x6d65616e);
  kernels::memory::Simulator(cost.engine, steady, false)
      .simulate({key, 0, static_cast<std::uint64_t>(trials)}, tally);
  const stats::Estimate mean = stats::mean_lifetime(tally, settings.confidence);
  return {mean.value, mean.std_error};
}

Prediction at_mean_rate(Memory steady, const model::CaseOutcome& outcome) {
  steady.profile = kernels::memory::Profile();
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

/// It has an interval if either of the two, which are independent, has a standard error.
stats::Estimate ratio_of(const stats::Estimate& above, const stats::Estimate& below,
                         double confidence) {
  if (!above.value || !below.value || *below.value == never) return {};
  const double ratio = *above.value / *below.value;
  if (!above.std_error && !below.std_error) return {ratio};
  const double reach = std::exp(stats::normal_quantile(confidence) *
                                std::hypot(above.std_error.value_or(0) / *above.value,
                                           below.std_error.value_or(0) / *below.value));
  return {.value = ratio, .low = ratio / reach, .high = ratio * reach};
}

/// The rate over time. A long profile is drawn as the mean and the range of each of its parts.
findings::Series profile_steps(const Memory& memory) {
  constexpr std::size_t most_steps = 500;
  const std::vector<Segment>& segments = memory.profile.segments();
  const std::size_t merged = (segments.size() - 1) / most_steps + 1;
  const double unit = memory.upset_rate * hours_per_day;
  findings::Series steps{"profile", findings::Series::Mark::line};
  double now = 0;
  for (std::size_t first = 0; first < segments.size(); first += merged) {
    const auto part = std::span(segments).subspan(first, std::min(merged, segments.size() - first));
    double hours = 0;
    double exposure = 0;
    for (const Segment& segment : part) {
      hours += segment.hours;
      exposure += segment.hours * segment.factor;
    }
    steps.x.insert(steps.x.end(), {now, now + hours});
    steps.y.insert(steps.y.end(), 2, unit * exposure / hours);
    now += hours;
    if (merged == 1) continue;
    const auto [least, most] = std::ranges::minmax(part, {}, &Segment::factor);
    steps.low.insert(steps.low.end(), 2, unit * least.factor);
    steps.high.insert(steps.high.end(), 2, unit * most.factor);
  }
  return steps;
}

findings::Plot profile_plot(const Memory& memory) {
  using findings::Series;
  Series steps = profile_steps(memory);
  const double hours = memory.profile.hours();
  const double mean = memory.upset_rate * hours_per_day;
  const bool logarithmic = std::ranges::min(steps.y) > 0;
  std::string caption =
      "The profile repeats. Failures that need several upsets gather where the rate is high.";
  if (!steps.low.empty())
    caption += " The band spans the rates that each step of the line averages.";
  return {"Upset rate profile",
          caption,
          {"Time", findings::Axis::Unit::hours},
          {"Upsets per bit and day", findings::Axis::Unit::in_label, logarithmic},
          {std::move(steps), {"mean", Series::Mark::dashed, 1, {0, hours}, {mean, mean}}}};
}

}  // namespace

void describe_profile(const Design& design, const model::CaseOutcome& outcome,
                      findings::Findings& out) {
  const Memory& memory = design.memory;
  const Prediction predicted = at_mean_rate(memory, outcome);
  stats::Estimate actual;
  if (outcome.curve != nullptr) {
    actual.value = outcome.curve->mttf();
  } else if (outcome.tally != nullptr && outcome.tally->trials > 0) {
    actual = stats::mean_lifetime(*outcome.tally, outcome.settings.confidence);
  }
  const stats::Estimate ratio =
      ratio_of({predicted.mttf, predicted.mttf_std_error}, actual, outcome.settings.confidence);
  out.fields.set("mean_rate.upsets_per_bit_day", memory.upset_rate * hours_per_day);
  out.fields.set("mean_rate.mttf_hours", findings::or_null(predicted.mttf));
  out.fields.set("mean_rate.mttf_std_error_hours", findings::or_null(predicted.mttf_std_error));
  out.fields.set("mean_rate.mttf_ratio", findings::or_null(ratio.value));
  out.fields.set("mean_rate.mttf_ratio_low", findings::or_null(ratio.low),
                 findings::Release::second);
  out.fields.set("mean_rate.mttf_ratio_high", findings::or_null(ratio.high),
                 findings::Release::second);
  out.fields.set("mean_rate.unreliability", findings::or_null(predicted.unreliability));
  if (design.time_series) {
    out.notes.push_back(fmt::format("The time series lasts {}, and is taken to repeat after that.",
                                    readable_duration(memory.profile.hours())));
  }
  if (outcome.plots) out.plots.push_back(profile_plot(memory));
}

}  // namespace upsetmc::memory
