#include <algorithm>
#include <cmath>

#include "models/circuit/results/describe.hpp"

namespace upsetmc::circuit {
namespace {

/// The slices at some consecutive start cycles.
struct Stretch {
  std::uint64_t first_group = 0;
  std::uint64_t trials = 0;
  std::uint64_t failures = 0;

  double share() const { return static_cast<double>(failures) / static_cast<double>(trials); }
};

/// At most `most` stretches of nearly equal length, without those that have no trial yet.
std::vector<Stretch> stretches_of(const Sample& sample, std::uint64_t most) {
  using kernels::circuit::Counters;
  const std::uint64_t groups = sample.setup.start_cycles.groups();
  std::vector<Stretch> stretches(std::min(groups, most));
  for (std::uint64_t group = groups; group-- > 0;) {
    Stretch& stretch = stretches[group * stretches.size() / groups];
    stretch.first_group = group;
    stretch.trials += sample.tally.count(Counters::group_trials(group));
    stretch.failures += sample.tally.count(Counters::group_failures(group));
  }
  std::erase_if(stretches, [](const Stretch& stretch) { return stretch.trials == 0; });
  return stretches;
}

double variance_of_shares(const std::vector<Stretch>& stretches) {
  const auto count = static_cast<double>(stretches.size());
  double mean = 0;
  for (const Stretch& stretch : stretches) mean += stretch.share() / count;
  double squares = 0;
  for (const Stretch& stretch : stretches) squares += std::pow(stretch.share() - mean, 2);
  return squares / (count - 1);
}

/// The variance of the shares, less what their own binomial noise accounts for.
std::optional<double> spread_between(std::vector<Stretch> stretches) {
  std::erase_if(stretches, [](const Stretch& stretch) { return stretch.trials < 2; });
  if (stretches.size() < 2) return std::nullopt;
  double noise = 0;
  for (const Stretch& stretch : stretches) {
    noise += stretch.share() * (1 - stretch.share()) / static_cast<double>(stretch.trials - 1);
  }
  noise /= static_cast<double>(stretches.size());
  return std::sqrt(std::max(0.0, variance_of_shares(stretches) - noise));
}

findings::Plot stimulus_plot(const Sample& sample, const std::vector<Stretch>& stretches) {
  const kernels::circuit::StartCycles& start_cycles = sample.setup.start_cycles;
  findings::Series series{.mark = findings::Series::Mark::line};
  for (const Stretch& stretch : stretches) {
    const std::uint64_t start_cycle =
        (stretch.first_group * start_cycles.count() + start_cycles.groups() - 1) /
        start_cycles.groups();
    const stats::Estimate estimate = sample.probability(stretch.failures, stretch.trials);
    series.x.push_back(static_cast<double>(start_cycles.first_cycle(start_cycle)));
    series.y.push_back(estimate.value.value_or(0));
    series.low.push_back(estimate.low.value_or(0));
    series.high.push_back(estimate.high.value_or(0));
  }
  return {"Failure probability along the stimulus",
          "By the cycle at which a slice starts, with the confidence interval as a band.",
          {"Cycle"},
          {"Failure probability of a slice"},
          {series}};
}

}  // namespace

void describe_start_cycles(const Sample& sample, findings::Findings& out) {
  const double scale = sample.setup.sampled_share();
  // Slices that all end alike cannot tell a small spread from none.
  const std::uint64_t failures = sample.tally.count(kernels::circuit::Counters::visible);
  const bool mixed = failures > 0 && failures < sample.tally.trials;
  const std::optional<double> spread =
      spread_between(stretches_of(sample, sample.setup.start_cycles.groups()));
  out.fields.set("checkpoint_spread",
                 mixed && spread ? findings::Datum(*spread * scale) : findings::Datum());

  // Batch means, since neighbouring slices share state and may overlap.
  const std::vector<Stretch> batches = stretches_of(sample, 20);
  findings::Datum error;
  if (mixed && !sample.setup.stimulus.recorded && batches.size() >= 2) {
    error = scale * std::sqrt(variance_of_shares(batches) / static_cast<double>(batches.size()));
  }
  out.fields.set("stimulus_std_error", error);

  if (sample.plots && batches.size() >= 2) {
    out.plots.push_back(stimulus_plot(sample, stretches_of(sample, 100)));
  }
}

}  // namespace upsetmc::circuit
