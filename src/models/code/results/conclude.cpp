#include "models/code/results/conclude.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/code/results/outcome_plot.hpp"
#include "models/interface/count_check.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::code {
namespace {

using findings::Style;

std::string answer_for_word(const findings::Record& fields, double confidence) {
  const auto probability = [&](const std::string& key) {
    const findings::Known value = known(fields, key);
    const auto approximate = fields.number("approximate." + key);
    if (value.exact) return findings::shown(*value.exact);
    if (approximate && value.estimate.value_or(0) == 0) {
      return "about " + readable_number(*approximate, 2);
    }
    return in_words(value, Style::plain, confidence);
  };
  if (probability("sdc").empty()) return "This case has no exact answer, so run it.";
  return fmt::format(
      "Under {}, a word {} is silently wrong (SDC) with probability {}, and is flagged as "
      "uncorrectable (DUE) with probability {}.",
      findings::shown(fields.get("code")), findings::shown(fields.get("errors")),
      probability("sdc"), probability("due"));
}

std::string answer_for_words(const findings::Summary& summary) {
  const auto sentence = [&](const std::string& subject, const std::string& field) {
    const std::string rest = findings::extremes(summary, field, Style::plain);
    return rest.empty() ? rest : "The probability that a word is " + subject + rest;
  };
  return findings::joined(
      {sentence("silently wrong (SDC)", "sdc"), sentence("flagged as uncorrectable (DUE)", "due")});
}

void add_columns(findings::Summary& summary) {
  const auto all_have = [&](const std::string& field) {
    return std::ranges::all_of(summary.cases,
                               [&](auto& one) { return one.fields.number(field).has_value(); });
  };
  const auto add = [&](const std::string& key, const std::string& heading, Style style,
                       bool is_detail) {
    const findings::Column exact{key + ".exact", heading, style};
    const auto simulated =
        findings::Column{key + ".estimate", heading + ", simulated"}.with_interval();
    // One simulated column shows that there is a check, and the rest would crowd the table.
    const bool repeats = key != "sdc" && summary.cases.size() > 1 && all_have(key + ".exact");
    summary.columns.push_back(is_detail ? exact.in_details() : exact);
    if (!is_detail || !repeats) {
      summary.columns.push_back(is_detail || repeats ? simulated.in_details() : simulated);
    }
    if (!all_have(key + ".exact")) {
      summary.columns.push_back({"approximate." + key, heading + ", approx."});
    }
  };
  add("sdc", "SDC", Style::plain, false);
  add("due", "DUE", Style::plain, false);
  add("corrected", "Corrected", Style::precise, summary.cases.size() > 1);
  add("miscorrected", "Miscorrected", Style::plain, true);
  add("undetected", "Undetected", Style::plain, true);
  summary.columns.push_back({"chips_silent_when_all_bits_flip", "Chips silent if all bits flip"});
  for (const findings::Column& column : {findings::Column{"code", "Code"},
                                         {"corrects", "Corrects"},
                                         {"detects", "Detects"},
                                         {"check.p_value", "Check's p-value"}}) {
    summary.columns.push_back(column.in_details());
  }
}

/// The outcomes by weight belong to the code, so only its first case shows them.
void show_each_code_once(findings::Summary& summary) {
  std::vector<findings::Table> shown;
  std::vector<findings::CaseSummary*> repeating;
  constexpr std::size_t most_codes = 100;
  for (findings::CaseSummary& one : summary.cases) {
    if (std::ranges::count(shown, one.tables.front()) > 0) {
      repeating.push_back(&one);
    } else if (shown.size() < most_codes) {
      shown.push_back(one.tables.front());
    }
  }
  // What all the cases share is shown once as it is.
  if (shown.size() == 1) return;
  for (findings::CaseSummary* one : repeating) {
    one->tables.front().shown = findings::Shown::never;
    one->plots.clear();
  }
}

}  // namespace

void conclude_words(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  summary.answer = summary.cases.size() == 1 ? answer_for_word(summary.cases.front().fields,
                                                               cases.front().settings.confidence)
                                             : answer_for_words(summary);
  add_columns(summary);
  show_each_code_once(summary);
  plot_outcomes_by_case("due", "sdc", "Probability", summary);
  model::judge_counts(summary, "the decoder", "the count of patterns");
}

}  // namespace upsetmc::code
