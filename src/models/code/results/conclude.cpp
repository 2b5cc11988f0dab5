#include "models/code/results/conclude.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"
#include "results/stats/ks.hpp"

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
    summary.columns.push_back(is_detail || repeats ? simulated.in_details() : simulated);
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

void judge_decoder(findings::Summary& summary) {
  std::vector<findings::CaseSummary*> checked;
  std::vector<double> p_values;
  for (findings::CaseSummary& one : summary.cases) {
    if (const auto p_value = one.fields.number("check.p_value")) {
      checked.push_back(&one);
      p_values.push_back(*p_value);
    }
  }
  if (checked.empty()) return;
  const std::vector<bool> rejections = stats::holm_rejections(p_values, summary.alpha);
  std::vector<std::string> rejected;
  for (std::size_t i = 0; i < checked.size(); ++i) {
    checked[i]->fields.set("check.rejected", rejections[i]);
    if (rejections[i]) rejected.push_back(in_quotes(checked[i]->name));
  }
  const std::string test =
      fmt::format("binomial tests at {}%", readable_number(100 * summary.alpha));
  const std::string part = checked.size() == summary.cases.size()
                               ? ""
                               : fmt::format(" in the {} of {} cases that have both",
                                             checked.size(), summary.cases.size());
  summary.verdict =
      rejected.empty()
          ? fmt::format("Passed: the decoder agrees with the count of patterns{} ({}).", part, test)
          : fmt::format("REJECTED: the decoder and the count of patterns disagree ({}): {}.", test,
                        listed(rejected, "and", 10));
}

}  // namespace

void conclude_words(std::span<const model::PlannedCase> cases, findings::Summary& summary) {
  summary.answer = summary.cases.size() == 1 ? answer_for_word(summary.cases.front().fields,
                                                               cases.front().settings.confidence)
                                             : answer_for_words(summary);
  add_columns(summary);
  judge_decoder(summary);
}

}  // namespace upsetmc::code
