#include "models/rcpu/model_kind.hpp"

#include "models/rcpu/comparison.hpp"
#include "models/rcpu/results/describe.hpp"
#include "models/system/preset.hpp"

namespace upsetmc::rcpu {
namespace {

constexpr std::array<std::string_view, structure_count> works_while = {
    "diagnostics and hardware and software",
    "diagnostics and ((hardware and software) or (second_hardware and second_software))",
    "diagnostics and ((hardware and software) or (second_hardware and backup_software))",
    "diagnostics and ((hardware and software) or (backup_hardware and backup_software))",
    "diagnostics and software and (hardware or second_hardware)"};

std::shared_ptr<const model::Case> as_system(Structure structure, const Parts& rates,
                                             model::Input& input) {
  const std::array<system::NamedRate, 7> components = {{{"hardware", rates.hardware},
                                                        {"software", rates.software},
                                                        {"second_hardware", rates.hardware},
                                                        {"second_software", rates.software},
                                                        {"backup_hardware", rates.backup_hardware},
                                                        {"backup_software", rates.backup_software},
                                                        {"diagnostics", rates.diagnostics}}};
  return system::preset(components, works_while[static_cast<std::size_t>(structure)], input);
}

/// Simulated by the general system model, and solved by its own closed form.
class StructureCase : public model::Case {
 public:
  StructureCase(Structure structure, std::shared_ptr<const Comparison> comparison,
                model::Input& input)
      : structure_(structure), comparison_(std::move(comparison)) {
    if (const auto& rates = comparison_->rates) system_ = as_system(structure, *rates, input);
  }

  const Comparison& comparison() const { return *comparison_; }

  std::optional<model::Simulation> simulation() const override {
    return system_ ? system_->simulation() : std::nullopt;
  }
  model::BlockRunner prepare(const kernels::StopToken& stop) const override {
    return system_->prepare(stop);
  }
  model::Exact exact() const override {
    if (const auto& rates = comparison_->rates) return {lifetime_curve(structure_, *rates), ""};
    return {nullptr, "fixed probabilities have no time, though the figures above are exact",
            "Give a run.mission to turn them into lifetimes."};
  }
  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    describe_structure(structure_, *comparison_, out.fields);
    if (system_) system_->describe(outcome, out);
  }

 private:
  Structure structure_;
  std::shared_ptr<const Comparison> comparison_;
  std::shared_ptr<const model::Case> system_;  ///< Null when there are no rates.
};

std::vector<model::Variant> read_rcpu(model::Input& input) {
  const auto comparison = std::make_shared<const Comparison>(read_comparison(input));
  std::vector<model::Variant> variants;
  for (const Structure structure : comparison->structures) {
    variants.push_back(
        {name_of(structure), std::make_shared<StructureCase>(structure, comparison, input)});
  }
  return variants;
}

void conclude_rcpu(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  std::vector<SweepPoint> points;
  for (const model::PlannedCase& planned : cases) {
    const Comparison& comparison = dynamic_cast<const StructureCase&>(*planned.model).comparison();
    if (!points.empty() && points.back().comparison == &comparison) continue;
    std::string name;
    for (const findings::Parameter& parameter : planned.parameters) {
      name += (name.empty() ? "" : ", ") + parameter.text;
    }
    points.push_back({name, &comparison});
  }
  describe_comparisons(points, summary);
  describe_curves(points, summary);
  summary.answer = answer_of(points, summary, cases.front().settings);
}

}  // namespace

model::ModelKind model_kind() {
  return {.name = "rcpu",
          .heading = "Router control units",
          .first_example = "rcpu-structures",
          .read = read_rcpu,
          .conclude = conclude_rcpu};
}

}  // namespace upsetmc::rcpu
