#include "models/criticality/model_kind.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/criticality/exact/analysis.hpp"
#include "models/criticality/results/describe.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::criticality {
namespace {

class CriticalityCase final : public model::Case {
 public:
  CriticalityCase(Analysis analysis, std::optional<double> threshold,
                  std::shared_ptr<const CriticalityCase> before)
      : analysis_(std::move(analysis)), threshold_(threshold), before_(std::move(before)) {}

  const Analysis& analysis() const { return analysis_; }

  std::string answer() const { return ranking_in_words(analysis_, threshold_); }

  model::Exact exact() const override { return {nullptr, "a ranking is not a lifetime"}; }

  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    describe_ranking(analysis_, threshold_, outcome.plots, out);
    describe_refactoring(analysis_, before_ ? &before_->analysis_ : nullptr, outcome.plots, out);
    describe_validation(analysis_, outcome.plots, out);
  }

 private:
  Analysis analysis_;
  std::optional<double> threshold_;
  std::shared_ptr<const CriticalityCase> before_;
};

std::shared_ptr<const CriticalityCase> read_before(const study::Value& path, const Design& design,
                                                   model::Input& input) {
  const model::IncludedStudy included = input.include(path);
  auto before = std::dynamic_pointer_cast<const CriticalityCase>(included.read({}));
  if (!before) {
    path.refuse(fmt::format("this is a [{}] study", included.kind), "name a [criticality] study");
  }
  if (before->analysis().with_propagation != design.with_propagation ||
      before->analysis().propagation_scale != design.propagation_scale) {
    path.refuse("that study treats propagation differently, so the two cannot be compared",
                "give both the same with_propagation and propagation_scale");
  }
  return before;
}

std::vector<model::Variant> read_case(model::Input& input) {
  const study::Table table =
      input.model().table({"components", "states", "scenarios", "messages", "threshold",
                           "with_propagation", "propagation_scale", "before"});
  const Design design = read_design(table, input);
  std::optional<double> threshold;
  if (const auto given = table.find("threshold")) {
    threshold = given->quantity(study::Dimension::number);
  }
  std::shared_ptr<const CriticalityCase> before;
  if (const auto path = table.find("before")) before = read_before(*path, design, input);
  Analysis analysis = analyse(design, before ? before->analysis().scales : Scales());
  return {{"", std::make_shared<CriticalityCase>(std::move(analysis), threshold, before)}};
}

std::string answer_of(std::span<const model::PlannedCase> cases, const findings::Summary& summary) {
  if (cases.size() == 1) {
    std::string ranking = dynamic_cast<const CriticalityCase&>(*cases[0].model).answer();
    const auto change = summary.cases[0].fields.number("before.change");
    if (!change) return ranking;
    if (*change == 0) return "Refactoring leaves the total criticality as it was. " + ranking;
    return fmt::format(
        "Refactoring {} the total criticality by {}%, on the earlier design's scales. {}",
        *change > 0 ? "raises" : "lowers", readable_number(100 * std::abs(*change), 3), ranking);
  }
  std::vector<std::string> leaders;
  for (const findings::CaseSummary& one : summary.cases) {
    const std::string name = findings::shown(one.fields.get("most_critical"));
    if (std::ranges::count(leaders, name) == 0) leaders.push_back(name);
  }
  return fmt::format("The most critical component is {}{}.", listed(leaders, "or", 5),
                     leaders.size() == 1 ? " in every case" : ", depending on the case");
}

void conclude(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  summary.answer = answer_of(cases, summary);
  summary.columns = {{"most_critical", "Most critical"},
                     {"criticality", "Criticality"},
                     {"driver", "Driven by"},
                     {"above_threshold", "Above threshold"},
                     {"total_criticality", "Total"},
                     {"before.change", "Change", findings::Style::percent}};
  if (cases.size() > 1) return;
  for (findings::Column& column : summary.columns) column = column.in_details();
}

}  // namespace

model::ModelKind model_kind() {
  return {.name = "criticality",
          .heading = "The most critical components of a design",
          .first_example = "criticality-brakes",
          .lifetimes = false,
          .read = read_case,
          .conclude = conclude,
          .measures = {
              {.names = {"criticality"}, .field = "criticality", .label = "highest criticality"},
              {.names = {"total_criticality"},
               .field = "total_criticality",
               .label = "total criticality"}}};
}

}  // namespace upsetmc::criticality
