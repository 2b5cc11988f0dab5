#include "results/summary/ks_verdict.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "results/stats/ks.hpp"

namespace upsetmc::summary {

bool is_checked(const findings::CaseSummary& summary) {
  return summary.fields.number("ks.p_value") || summary.fields.number("check.p_value");
}

bool is_rejected(const findings::CaseSummary& summary) {
  return summary.fields.get("ks.rejected") == findings::Datum(true) ||
         summary.fields.get("check.rejected") == findings::Datum(true);
}

void judge(findings::Summary& summary) {
  const double alpha = summary.alpha;
  constexpr std::size_t most_named = 10;
  std::vector<findings::CaseSummary*> checked;
  std::vector<double> p_values;
  std::vector<std::string> unchecked;
  for (findings::CaseSummary& one : summary.cases) {
    if (const auto p_value = one.fields.number("ks.p_value")) {
      checked.push_back(&one);
      p_values.push_back(*p_value);
    } else {
      unchecked.push_back(in_quotes(one.name));
    }
  }
  if (checked.empty()) {
    summary.verdict = "Not checked: no case has both trials and an exact curve.";
    return;
  }
  const std::vector<bool> rejections = stats::holm_rejections(p_values, alpha);
  std::vector<std::string> rejected;
  for (std::size_t i = 0; i < checked.size(); ++i) {
    checked[i]->fields.set("ks.rejected", rejections[i]);
    if (rejections[i]) rejected.push_back(in_quotes(checked[i]->name));
  }

  const std::string test = fmt::format("KS at {}%{}", readable_number(100 * alpha),
                                       checked.size() > 1 ? ", Holm's correction" : "");
  const std::string count = readable_count(checked.size());
  if (!rejected.empty()) {
    summary.verdict = fmt::format(
        "REJECTED: the simulation and the exact curve disagree in {} of {} ({}): {}.",
        readable_count(rejected.size()), count, test, listed(rejected, "and", most_named));
  } else if (!unchecked.empty()) {
    summary.verdict = fmt::format(
        "Checked in part: no disagreement with the exact curves in {} of {} cases ({}).", count,
        readable_count(summary.cases.size()), test);
  } else if (checked.size() == 1) {
    summary.verdict = fmt::format("Passed: the simulation agrees with the exact curve ({}).", test);
  } else {
    summary.verdict =
        fmt::format("Passed: all {} cases agree with their exact curves ({}).", count, test);
  }
  if (unchecked.empty()) return;
  summary.verdict += fmt::format(" Not checked, for want of an exact curve or of trials: {}.",
                                 listed(unchecked, "and", most_named));
}

}  // namespace upsetmc::summary
