#include "results/summary/uncertainty_answer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/interface/samples.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::summary {
namespace {

using findings::Style;

constexpr const char* chance_field = "uncertainty.target_probability";

/// The input that matters most in every case, as a sentence, if there are several inputs.
std::string leading_input(const model::Plan& plan, const findings::Summary& summary) {
  const auto leader = [](const findings::CaseSummary& one) -> const findings::Datum& {
    return one.fields.get("uncertainty.most_influential");
  };
  const findings::Datum& first = leader(summary.cases.front());
  const auto agrees = [&](const findings::CaseSummary& one) { return leader(one) == first; };
  if (findings::is_absent(first) || !std::ranges::all_of(summary.cases, agrees) ||
      plan.samples().front().sampling->hypercube->inputs().size() == 1) {
    return {};
  }
  return fmt::format("The input that matters most is {}.", findings::shown(first));
}

std::string spread_of_one(const model::TimedMeasure& timed, const std::string& label,
                          const findings::Record& fields, double confidence) {
  const auto part = [&](const char* name) {
    const findings::Known value = findings::known(fields, std::string("uncertainty.") + name);
    const bool bounded = value.estimate == 0 && value.high > 0;
    return bounded ? "below " + timed.shown(value.high.value_or(0))
                   : timed.shown(value.estimate.value_or(0));
  };
  std::vector<std::string> sentences;
  const std::string chance =
      findings::in_words(findings::known(fields, chance_field), Style::percent, confidence);
  if (!chance.empty()) sentences.push_back("the chance of meeting the target is " + chance + ".");
  if (fields.number("uncertainty.p5.estimate") && fields.number("uncertainty.p95.estimate")) {
    const std::string subject = (chance.empty() ? "the " : "The ") + label;
    if (part("p5").starts_with("below")) {
      sentences.push_back(fmt::format("{} has a mean of {}, and its 95th percentile is {}.",
                                      subject, part("mean"), part("p95")));
    } else if (part("p5") == part("p95") && part("p5") == part("mean")) {
      sentences.push_back(
          fmt::format("{} stays at {} (5th to 95th percentile).", subject, part("mean")));
    } else {
      sentences.push_back(
          fmt::format("{} has a mean of {}, and runs from {} to {} (5th to 95th percentile).",
                      subject, part("mean"), part("p5"), part("p95")));
    }
  }
  return findings::joined(sentences);
}

std::string spread_of_sweep(const model::TimedMeasure& timed, const std::string& label,
                            const findings::Summary& summary) {
  const std::string chances = findings::extremes(summary, chance_field, Style::percent);
  if (!chances.empty()) return "the chance of meeting the target" + chances;
  const bool low_is_worse = timed.measure.more_is_better;
  const std::string worst =
      findings::extremes(summary, low_is_worse ? "uncertainty.p5" : "uncertainty.p95",
                         timed.measure.style, timed.measure.unit);
  if (worst.empty()) return {};
  return fmt::format("the {}th percentile of the {}{}", low_is_worse ? 5 : 95, label, worst);
}

}  // namespace

void present_uncertainty(const model::Plan& plan, findings::Summary& summary) {
  const model::TimedMeasure& timed = plan.samples().front().sampling->measure;
  const std::string mission = model::shared_mission(plan.nominal_cases());
  const std::string label = timed.label(mission);
  const double confidence = plan.cases().front().settings.confidence;
  const bool single = summary.cases.size() == 1;
  summary.confidence = confidence;
  const std::string spread =
      single ? spread_of_one(timed, label, summary.cases.front().fields, confidence)
             : spread_of_sweep(timed, label, summary);
  if (!spread.empty()) {
    summary.answer = findings::joined(
        {summary.answer, "Over the uncertain inputs, " + spread, leading_input(plan, summary)});
  }

  std::vector<findings::Column> columns{findings::Column{
      std::string(chance_field) + ".estimate", "Chance of meeting the target", Style::percent}
                                            .with_interval()};
  const std::string heading = timed.heading(mission);
  for (const auto& [field, name] : {std::pair<std::string, std::string>{"p5", "5th percentile"},
                                    {"p50", "median"},
                                    {"p95", "95th percentile"},
                                    {"mean", "mean"}}) {
    const findings::Column column{
        fmt::format("uncertainty.{}.estimate", field),
        single || field == "p5" ? fmt::format("{}, {}", heading, name) : name, timed.measure.style,
        single || field != "p50" ? findings::Shown::always : findings::Shown::in_details};
    columns.push_back(column.with_interval());
  }
  const bool after_target = !summary.columns.empty() && summary.columns.front().key == "target";
  summary.columns.insert(summary.columns.begin() + (after_target ? 1 : 0), columns.begin(),
                         columns.end());
}

}  // namespace upsetmc::summary
