#include "models/radiation/model_kind.hpp"

#include <cmath>

#include "base/text.hpp"
#include "kernels/radiation/ion_shower.hpp"
#include "models/interface/count_check.hpp"
#include "models/interface/target.hpp"
#include "models/radiation/read/read.hpp"
#include "models/radiation/results/describe.hpp"
#include "results/findings/sentences.hpp"

namespace upsetmc::radiation {
namespace {

/// Whether the interval from the beam runs holds the bound, which is judged by the fitted rate.
bool interval_holds(const model::Target& target, const findings::Record& fields) {
  const auto judged = fields.number(target.measure.field);
  const auto low = fields.number("upsets_per_bit_day.low");
  if (!judged || !low) return false;
  const double bound =
      target.bound / *judged * fields.number("upsets_per_bit_day.total").value_or(0);
  return *low < bound && bound < fields.number("upsets_per_bit_day.high");
}

class RadiationCase final : public model::Case {
 public:
  explicit RadiationCase(Design design) : design_(std::move(design)) {}

  const Design& design() const { return design_; }

  std::optional<model::Simulation> simulation() const override {
    const SpaceSource* const ions = design_.ions();
    if (ions == nullptr || ions->drawn_factor) return std::nullopt;
    return model::Simulation{"ions", 1U << 16U, 2e-7};
  }

  model::BlockRunner prepare(const kernels::StopToken& /*stop*/) const override {
    const SpaceSource& ions = *design_.ions();
    const auto& curve = std::get<Weibull>(ions.curve);
    return kernels::radiation::IonShower({std::sqrt(curve.saturation), ions.depth.value_or(0),
                                          curve.onset, curve.width, curve.shape,
                                          ions.file->spectrum.x, ions.file->spectrum.flux});
  }

  model::Exact exact() const override { return {nullptr, "an upset rate is not a lifetime"}; }

  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    const double confidence = outcome.settings.confidence;
    describe_rates(design_, confidence, out);
    if (outcome.settings.target && interval_holds(*outcome.settings.target, out.fields)) {
      out.cautions.emplace_back(
          "The target lies within the interval from the beam runs, so the runs do not settle "
          "whether it is met.");
    }
    if (design_.ions() != nullptr && outcome.tally != nullptr && outcome.tally->trials > 0) {
      describe_simulation(*design_.ions(), *outcome.tally, confidence, out);
    }
    if (!outcome.plots) return;
    for (const SpaceSource& source : design_.in_space) add_plots(source, confidence, out);
    if (design_.neutrons) add_plots(*design_.neutrons, out);
  }

  std::vector<std::pair<std::string, double>> part_rates() const override {
    return {{"bit", design_.per_bit_hour()}};
  }

 private:
  Design design_;
};

std::vector<model::Variant> read_radiation(model::Input& input) {
  Design design = read_design(input);
  if (input.is_included()) {
    for (const std::string& warning : warnings_when_included(design, input.settings().confidence))
      input.warn(input.model().origin(), warning);
  }
  return {{"", std::make_shared<RadiationCase>(std::move(design))}};
}

void conclude_radiation(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  using findings::Column;
  const Design& first = dynamic_cast<const RadiationCase&>(*cases[0].model).design();
  const auto per_bit = Column{"upsets_per_bit_day.total", "Upsets/bit/day"}.with_interval(
      "upsets_per_bit_day.low", "upsets_per_bit_day.high");
  // On the ground rates are quoted in FIT, and in space by the day.
  if (first.in_space.empty()) {
    summary.columns = {{"fit_per_mbit", "FIT/Mbit"},
                       {"device_fit", "Device FIT"},
                       {"neutron_flux_factor", "Flux factor"},
                       per_bit};
  } else {
    summary.columns = {per_bit,
                       Column{"upsets_per_device_day.total", "Upsets/device/day"}.with_interval(
                           "upsets_per_device_day.low", "upsets_per_device_day.high"),
                       Column{"ion_upsets_per_bit_day.estimate", "Ions, simulated"}.with_interval(),
                       {"ion_upsets_per_bit_day.exact", "Ions, by integral"}};
  }
  model::judge_counts(summary, "the simulated ions", "the integral");
  if (summary.cases.size() == 1) {
    summary.answer = answer_of(first, summary.cases[0].fields, cases[0].settings.confidence);
    return;
  }
  summary.answer =
      "The upset rate" + findings::extremes(summary, summary.columns[0].key, findings::Style::plain,
                                            first.in_space.empty() ? "FIT/Mbit" : "/bit/day");
}

}  // namespace

model::ModelKind model_kind() {
  using study::Dimension;
  return {.name = "radiation",
          .heading = "Upset rates from beam runs, an orbit or an altitude",
          .first_example = "radiation-orbit",
          .lifetimes = false,
          .read = read_radiation,
          .conclude = conclude_radiation,
          .failures =
              [](const kernels::Tally& tally) {
                return tally.count(kernels::radiation::upset_counter);
              },
          .measures = {{.names = {"upset_rate", "upsets_per_bit_day"},
                        .field = "upsets_per_bit_day.total",
                        .label = "upset rate",
                        .unit = "/bit/day",
                        .dimension = Dimension::upset_rate,
                        .per_program_unit = hours_per_day},
                       {.names = {"fit", "device_fit"},
                        .field = "device_fit",
                        .label = "upset rate of the device",
                        .unit = "FIT",
                        .dimension = Dimension::rate,
                        .per_program_unit = hours_per_fit}}};
}

}  // namespace upsetmc::radiation
