#include <fmt/format.h>

#include "base/text.hpp"
#include "models/circuit/results/conclude.hpp"
#include "models/circuit/results/describe.hpp"
#include "results/findings/sentences.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::circuit {
namespace {

std::string slice_words(const Setup& setup) {
  return "a slice of " + counted(setup.start_cycles.latency(), "cycle");
}

std::string unsimulated_answer(const Setup& setup, const findings::Summary& summary) {
  const std::string next_step = "Only `upsetmc run` can tell how often the circuit fails.";
  if (summary.cases.size() > 1) return "The table says how often each case is hit. " + next_step;
  return fmt::format("The mean number of faults in {} is {}. {}", slice_words(setup),
                     readable_number(setup.dose.expected_faults), next_step);
}

std::string leading_cell_sentence(const findings::CaseSummary& item) {
  for (const findings::Table& table : item.tables) {
    if (table.key != "vulnerable_cells") continue;
    const bool firm = item.fields.number("single_faults.failures") >= findings::few_events;
    if (firm) return " The ranking of cells is led by " + findings::shown(table.rows[0][0]) + ".";
  }
  return "";
}

std::string one_case_answer(const model::PlannedCase& planned, const findings::CaseSummary& item) {
  const Setup& setup = setup_of(planned);
  const auto words = [&](std::string_view key, std::string_view unit = {}) {
    return findings::in_words(findings::known(item.fields, key), findings::Style::plain,
                              planned.settings.confidence, unit);
  };
  if (item.fields.number("diagnostic_coverage.estimate")) {
    const std::string coverage =
        findings::in_words(findings::known(item.fields, "diagnostic_coverage"),
                           findings::Style::percent, planned.settings.confidence);
    return fmt::format(
        "The diagnostic coverage of dangerous faults in {} is {}.{}", slice_words(setup), coverage,
        setup.clock_hertz
            ? " The rate of undetected failures is " + words("undetected_fit", "FIT") + "."
            : "");
  }
  if (setup.clock_hertz) {
    return fmt::format("The circuit's failure rate is {}.{}", words("fit", "FIT"),
                       leading_cell_sentence(item));
  }
  const std::string dose =
      setup.law.faults > 0
          ? " with " + counted(setup.law.faults, setup.law.sticks() ? "stuck-at fault" : "fault")
          : "";
  return fmt::format("The failure probability of {}{} is {}.{}", slice_words(setup), dose,
                     words("failure_probability"), leading_cell_sentence(item));
}

std::string range_answer(std::span<const model::PlannedCase> planned,
                         const findings::Summary& summary, const std::vector<std::size_t>& cases) {
  const Setup& first = setup_of(planned[cases[0]]);
  bool in_fit = true;
  bool coverage = true;
  bool one_length = true;
  for (const std::size_t index : cases) {
    const Setup& setup = setup_of(planned[index]);
    in_fit = in_fit && setup.clock_hertz;
    coverage = coverage && summary.cases[index].fields.number("diagnostic_coverage.estimate");
    one_length = one_length && setup.start_cycles.latency() == first.start_cycles.latency();
  }
  if (coverage) {
    return "The diagnostic coverage" +
           findings::extremes(summary, "diagnostic_coverage", findings::Style::percent);
  }
  if (in_fit) {
    return "The failure rate in FIT" + findings::extremes(summary, "fit", findings::Style::plain);
  }
  return "The failure probability of " + (one_length ? slice_words(first) : "a slice") +
         findings::extremes(summary, "failure_probability", findings::Style::plain);
}

}  // namespace

std::string opening_answer(std::span<const model::PlannedCase> planned,
                           const findings::Summary& summary) {
  if (summary.cases.empty()) return "";
  std::vector<std::size_t> simulated;
  for (std::size_t index = 0; index < summary.cases.size(); ++index) {
    if (summary.cases[index].fields.number("failure_probability.estimate")) {
      simulated.push_back(index);
    }
  }
  if (simulated.empty()) return unsimulated_answer(setup_of(planned[0]), summary);
  if (summary.cases.size() == 1) return one_case_answer(planned[0], summary.cases[0]);
  return range_answer(planned, summary, simulated);
}

}  // namespace upsetmc::circuit
