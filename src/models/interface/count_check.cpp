#include "models/interface/count_check.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "results/stats/ks.hpp"

namespace upsetmc::model {

void judge_counts(findings::Summary& summary, std::string_view simulated, std::string_view exact) {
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
          ? fmt::format("Passed: {} and {} agree{} ({}).", simulated, exact, part, test)
          : fmt::format("REJECTED: {} and {} disagree ({}): {}.", simulated, exact, test,
                        listed(rejected, "and", 10));
}

}  // namespace upsetmc::model
