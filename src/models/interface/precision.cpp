#include "models/interface/precision.hpp"

#include <cmath>

#include "models/interface/blocks.hpp"

namespace upsetmc::model {
namespace {

stats::Estimate judged_estimate(const ModelKind& model_kind, const RunSettings& settings,
                                const kernels::Tally& tally) {
  const auto share = [&](std::uint64_t hits) {
    return stats::proportion(hits, tally.trials, settings.confidence);
  };
  if (model_kind.failures) return share(model_kind.failures(tally));
  if (settings.horizon_hours != kernels::never) return share(tally.mission_failures);
  // An infinite MTTF has no interval to tighten; the chance of ever failing has.
  if (tally.immortal > 0) return share(tally.failures());
  return stats::mean_lifetime(tally, settings.confidence);
}

}  // namespace

std::optional<double> relative_reach(const stats::Estimate& estimate) {
  if (!estimate.value || !estimate.low || !estimate.high) return std::nullopt;
  const double value = *estimate.value;
  if (value == 0 || std::isinf(value)) return std::nullopt;
  return std::max(*estimate.high - value, value - *estimate.low) / value;
}

bool precision_met(const ModelKind& model_kind, const RunSettings& settings,
                   const kernels::Tally& tally) {
  if (!settings.precision) return false;
  const auto reach = relative_reach(judged_estimate(model_kind, settings, tally));
  return reach && *reach <= *settings.precision;
}

std::uint64_t next_judgement(std::uint64_t blocks, std::uint64_t block_trials) {
  // Fewer trials than this can show a tight interval by luck.
  constexpr std::uint64_t fewest_trials = 100;
  std::uint64_t judged = block_count(fewest_trials, block_trials);
  while (judged < blocks) judged += (judged + 3) / 4;
  return judged;
}

}  // namespace upsetmc::model
