#include <algorithm>

#include "base/text.hpp"
#include "kernels/radiation/ion_shower.hpp"
#include "models/interface/estimate_fields.hpp"
#include "models/radiation/results/describe.hpp"
#include "results/findings/wording.hpp"
#include "results/stats/bounded_mean.hpp"

namespace upsetmc::radiation {
namespace {

/// The integral's own relative error at most, which a long enough run would otherwise find.
constexpr double integral_tolerance = 1e-3;

double upsets_p_value(std::uint64_t upsets, std::uint64_t trials, double chance) {
  const double nearest =
      std::clamp(static_cast<double>(upsets) / static_cast<double>(trials),
                 chance * (1 - integral_tolerance), chance * (1 + integral_tolerance));
  return nearest <= 1 ? stats::binomial_p_value(upsets, trials, nearest) : 0;
}

}  // namespace

void describe_simulation(const SpaceSource& ions, const kernels::Tally& tally, double confidence,
                         findings::Findings& out) {
  const std::uint64_t upsets = tally.count(kernels::radiation::upset_counter);
  const double shot_per_hour = kernels::radiation::ions_per_hour(tally);
  stats::Estimate rate = stats::proportion(upsets, tally.trials, confidence);
  for (auto* part : {&rate.value, &rate.std_error, &rate.low, &rate.high}) {
    if (*part) **part *= shot_per_hour * hours_per_day;
  }
  const double exact = ions.rate->per_hour;
  model::set_estimate(out.fields, "ion_upsets_per_bit_day", rate);
  out.fields.set("ion_upsets_per_bit_day.exact", exact * hours_per_day);
  out.fields.set("simulated_upsets", upsets);
  out.fields.set("check.p_value",
                 upsets_p_value(upsets, tally.trials, exact == 0 ? 0 : exact / shot_per_hour));
  out.fields.set("check.rejected", {});
  const auto few =
      findings::few_events_caution("The simulated rate", upsets, tally.trials, "upset");
  if (few && exact > 0) out.notes.push_back(*few);
}

}  // namespace upsetmc::radiation
