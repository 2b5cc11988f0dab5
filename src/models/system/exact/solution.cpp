#include "models/system/exact/solution.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "results/stats/survival.hpp"

namespace upsetmc::system {

Solution::Solution(std::shared_ptr<const Design> design, std::uint64_t most_states)
    : design_(std::move(design)),
      most_states_(most_states),
      combination_(*design_, Question::first_failure, most_states, kernels::never) {}

double Solution::mttf() const {
  if (mttf_) return *mttf_;
  if (reliability(kernels::never) > 0) return *(mttf_ = kernels::never);
  if (reliability(0) == 0) return *(mttf_ = 0);
  stats::LifetimeScales scales{.typical = 1 / least_rate};
  for (const Source& source : combination_.sources()) {
    scales.typical = std::min(scales.typical, source.first_hours);
    scales.longest = std::max(scales.longest, source.last_hours);
  }
  // Each test puts a kink in the curve, and each chain with tests is slow to look up.
  const auto tested = std::ranges::count_if(
      combination_.sources(), [](const Source& source) { return !source.tests.empty(); });
  if (tested > 0) scales.tolerance = tested == 1 ? 1e-8 : 1e-6;
  return *(
      mttf_ = stats::mean_of_survival([this](double hours) { return reliability(hours); }, scales));
}

const DecisionDiagram* Solution::static_diagram() const {
  return combination_.modules().empty() ? &combination_.diagram() : nullptr;
}

std::string Solution::method() const {
  const std::size_t modules = combination_.modules().size();
  const DecisionDiagram& diagram = combination_.diagram();
  if (modules == 0) {
    return "The exact curve is from a decision diagram of " + readable_count(diagram.size()) +
           " nodes.";
  }
  const std::string states =
      readable_count(std::ranges::max_element(combination_.sources(), {}, &Source::states)->states);
  const std::string chains =
      modules == 1 ? "a Markov chain of " + states + " states"
                   : readable_count(modules) + " Markov chains of up to " + states + " states";
  return "The exact curve is from " + chains +
         (diagram.entries().empty() ? "." : " and a decision diagram.");
}

}  // namespace upsetmc::system
