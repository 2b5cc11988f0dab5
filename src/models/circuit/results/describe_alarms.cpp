#include <fmt/format.h>

#include "base/text.hpp"
#include "models/circuit/results/describe.hpp"
#include "models/interface/estimate_fields.hpp"
#include "results/findings/bars.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::circuit {

void describe_alarms(const Sample& sample, findings::Findings& out) {
  using kernels::circuit::Counters;
  if (sample.setup.observation->alarms.empty()) return;
  const kernels::Tally& tally = sample.tally;
  const auto detected = [&](std::size_t outcome) {
    return tally.count(sample.counters().detected(outcome));
  };
  const std::uint64_t dangerous = tally.count(Counters::visible);
  const std::uint64_t safe = tally.count(Counters::latent) + tally.count(Counters::masked);
  const std::uint64_t safe_detected = detected(Counters::latent) + detected(Counters::masked);
  const std::uint64_t undetected = dangerous - detected(Counters::visible);
  const std::uint64_t dormant = tally.count(Counters::latent) - detected(Counters::latent);
  const auto set = [&](const std::string& key, const stats::Estimate& estimate) {
    model::set_estimate(out.fields, key, estimate, findings::Release::second);
  };
  set("diagnostic_coverage",
      stats::proportion(detected(Counters::visible), dangerous, sample.confidence));
  set("undetected_fit", in_fit(sample.setup, sample.probability(undetected, tally.trials)));
  set("latent_undetected", stats::proportion(dormant, dangerous + safe, sample.confidence));

  findings::Plot plot{"Classes of the faults",
                      "A dangerous fault failed its slice, and a detected one raised an alarm.",
                      {"Class"},
                      {"Share of the slices that were hit"},
                      {{.mark = findings::Series::Mark::bars}}};
  const auto add_class = [&](const std::string& harm, const std::string& notice,
                             std::uint64_t count) {
    const stats::Estimate share = stats::proportion(count, dangerous + safe, sample.confidence);
    set(fmt::format("classes.{}_{}", harm, notice), share);
    findings::add_category(plot, harm + ", " + notice, {share.value.value_or(0)});
    plot.series[0].low.push_back(share.low.value_or(0));
    plot.series[0].high.push_back(share.high.value_or(1));
  };
  add_class("dangerous", "undetected", undetected);
  add_class("dangerous", "detected", detected(Counters::visible));
  add_class("safe", "undetected", safe - safe_detected);
  add_class("safe", "detected", safe_detected);
  if (sample.plots && dangerous + safe > 0) out.plots.push_back(std::move(plot));

  if (dangerous >= findings::few_events && undetected > 0 && sample.setup.clock_hertz) {
    const auto caution = findings::few_events_caution("The rate of undetected failures", undetected,
                                                      tally.trials, "undetected failure");
    if (caution) out.cautions.push_back(*caution);
  }
  if (dormant > undetected && dormant > dangerous / 100) {
    out.cautions.emplace_back(
        "More faults are still latent and undetected at the end of a slice than fail undetected. "
        "They count as safe, though they may fail later; raise circuit.latency to follow them.");
  }
}

}  // namespace upsetmc::circuit
