#include "models/fit/model_kind.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/fit/assessment.hpp"
#include "models/fit/exact/curve.hpp"
#include "models/fit/results/describe.hpp"
#include "models/interface/target.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::fit {
namespace {

class FitCase final : public model::Case {
 public:
  explicit FitCase(Assessment assessment) : assessment_(std::move(assessment)) {}

  const Assessment& assessment() const { return assessment_; }

  model::Exact exact() const override {
    const std::size_t chosen = assessment_.chosen();
    const auto& memory = assessment_.implementations[chosen].memory;
    return {std::make_shared<ImplementationCurve>(part_rates()[chosen].second,
                                                  memory ? memory->curve() : nullptr)};
  }

  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    describe_ranking(assessment_, outcome.plots, out);
    const auto curve = exact().curve;
    const std::optional<double> mission = outcome.settings.mission_hours;
    out.fields.set("mttf_hours.exact", curve->mttf());
    out.fields.set("unreliability.exact",
                   mission ? findings::Datum(curve->unreliability(*mission)) : findings::Datum());
    out.fields.set("failure_rate_fit.exact", out.fields.get("total_fit"),
                   findings::Release::second);
    describe_crossovers(assessment_, outcome.plots, out);
  }

  /// The logic alone: a memory does not fail at a constant rate.
  std::vector<std::pair<std::string, double>> part_rates() const override {
    const std::vector<ImplementationFit> standings = assessment_.standings(assessment_.phases);
    std::vector<std::pair<std::string, double>> rates;
    for (std::size_t i = 0; i < standings.size(); ++i) {
      rates.emplace_back(assessment_.implementations[i].name,
                         standings[i].logic_fit / hours_per_fit);
    }
    return rates;
  }

 private:
  Assessment assessment_;
};

/// Each implementation's FIT against the swept key, where there is one and it is a number.
std::optional<findings::Plot> sweep_plot(std::span<const model::PlannedCase> cases) {
  constexpr std::size_t most_series = 8;
  if (cases.size() < 2 || cases[0].parameters.size() != 1) return std::nullopt;
  const findings::Parameter& swept = cases[0].parameters[0];
  findings::Plot plot{"FIT against " + swept.key, "", swept.axis, {"FIT"}};
  plot.y.logarithmic = true;
  std::vector<std::pair<double, const Assessment*>> points;
  for (const model::PlannedCase& planned : cases) {
    const std::optional<double> value = planned.parameters[0].value;
    if (!value) return std::nullopt;
    points.emplace_back(*value, &dynamic_cast<const FitCase&>(*planned.model).assessment());
  }
  std::ranges::stable_sort(points, {}, [](const auto& point) { return point.first; });
  for (const auto& [value, assessment] : points) {
    const std::vector<ImplementationFit> standings = assessment->standings(assessment->phases);
    for (std::size_t i = 0; i < std::min(standings.size(), most_series); ++i) {
      if (i == plot.series.size()) {
        plot.series.push_back(
            {assessment->implementations[i].name, findings::Series::Mark::line_and_points, i});
      }
      if (std::isinf(standings[i].total_fit)) continue;
      plot.series[i].x.push_back(value);
      plot.series[i].y.push_back(standings[i].total_fit);
    }
  }
  return plot;
}

std::string answer_of(std::span<const model::PlannedCase> cases, const findings::Summary& summary) {
  const findings::Record& first = summary.cases.front().fields;
  if (cases.size() == 1) {
    const Assessment& assessment = dynamic_cast<const FitCase&>(*cases[0].model).assessment();
    const findings::Datum& chance = first.get("unreliability.exact");
    if (findings::is_absent(chance)) return ranking_in_words(assessment);
    return fmt::format("{} The unreliability of {} at {} is {}.", ranking_in_words(assessment),
                       findings::shown(first.get("implementation")), cases[0].settings.mission_text,
                       findings::shown(chance));
  }
  const auto always = [&](const char* key) {
    return std::ranges::all_of(
        summary.cases, [&](const auto& one) { return one.fields.get(key) == first.get(key); });
  };
  std::string rates =
      fmt::format("The failure rate of {}{}",
                  always("implementation") ? findings::shown(first.get("implementation"))
                                           : "the best implementation",
                  findings::extremes(summary, "total_fit", findings::Style::plain, "FIT"));
  if (findings::is_absent(first.get("runner_up"))) return rates;
  return findings::joined({always("best") ? findings::shown(first.get("best")) +
                                                " has the lowest failure rate in every case."
                                          : "Which implementation is best depends on the case.",
                           rates});
}

void conclude(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  summary.answer = answer_of(cases, summary);
  const std::string mission = model::shared_mission(cases);
  summary.columns = {
      {"implementation", "Implementation"},
      {"total_fit", "FIT"},
      {"mttf_hours.exact", "MTTF", findings::Style::duration},
      {"unreliability.exact", "Unreliability" + (mission.empty() ? "" : " at " + mission)},
      {"best", "Best"},
      {"runner_up_ratio", "Next/best"},
      {"crossover.upset_rate_factor", "Crossover rate factor"}};
  // For one case the answer and a note say these.
  for (findings::Column& column : std::span(summary.columns).last(cases.size() == 1 ? 2 : 0))
    column = column.in_details();
  const auto same_as_best = [](const findings::CaseSummary& one) {
    return one.fields.get("best") == one.fields.get("implementation");
  };
  if (std::ranges::all_of(summary.cases, same_as_best)) {
    std::erase_if(summary.columns, [](const auto& column) { return column.key == "best"; });
    summary.columns.front().heading = "Best";
  }
  if (auto plot = sweep_plot(cases)) summary.plots.push_back(std::move(*plot));
}

}  // namespace

model::ModelKind model_kind() {
  using enum model::LifetimeMeasure;
  return {.name = "fit",
          .heading = "Failure rates at a temperature",
          .first_example = "fit-hamming-bch",
          .lifetimes = false,
          .read = [](model::Input& input) -> std::vector<model::Variant> {
            return {{"", std::make_shared<FitCase>(read_assessment(input))}};
          },
          .conclude = conclude,
          .measures = {lifetime_measure(failure_rate).measure, lifetime_measure(mttf).measure,
                       lifetime_measure(unreliability).measure}};
}

}  // namespace upsetmc::fit
