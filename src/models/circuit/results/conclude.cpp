#include "models/circuit/results/conclude.hpp"

#include <algorithm>
#include <map>

#include "models/circuit/case.hpp"

namespace upsetmc::circuit {
namespace {

std::vector<findings::Column> case_columns(const findings::Summary& summary, bool simulated) {
  using findings::Style;
  const auto has = [&](std::string_view key) {
    return std::any_of(summary.cases.begin(), summary.cases.end(),
                       [&](const auto& item) { return item.fields.number(key).has_value(); });
  };
  std::vector<findings::Column> columns{{"failure_probability.estimate", "P(failure)"},
                                        {"failure_probability.low", "P low"},
                                        {"failure_probability.high", "P high"},
                                        {"fit.estimate", "FIT"},
                                        {"fit.low", "FIT low"},
                                        {"fit.high", "FIT high"},
                                        {"odd_hits_probability", "P(odd hits)"}};
  if (!simulated || has("odd_hits_probability")) {
    columns.push_back({"any_hit_probability", "P(any hit)"});
  }
  columns.insert(columns.end(),
                 {{simulated ? "faults_per_slice" : "expected_faults_per_slice", "Faults/slice"},
                  {"outcomes.masked", "Masked", Style::percent},
                  {"outcomes.latent", "Latent", Style::percent},
                  {"outcomes.visible", "Visible", Style::percent},
                  {"checkpoint_spread", "Start cycle spread"},
                  {"stimulus_std_error", "Stimulus error"},
                  {"low_rate_break_even_voter_area.estimate", "Low-rate break-even voter"},
                  {"hit_fit", "FIT of hits"},
                  {"gate_failure_rate", "Gate failure rate"},
                  {"cells", "Cells"},
                  {"flip_flops", "Flip-flops"},
                  {"checkpoints", "Start cycles"},
                  {"engine", "Engine"},
                  {"trials", "Slices"}});
  return columns;
}

/// Each note once, if any case calls for it.
void add_case_notes(const Setup& setup, const findings::Record& fields,
                    std::vector<std::string>& notes) {
  const auto note = [&](bool due, const std::string& text) {
    if (due && std::find(notes.begin(), notes.end(), text) == notes.end()) notes.push_back(text);
  };
  const auto number = [&](std::string_view key) { return fields.number(key).value_or(0); };
  const std::optional<Clock>& clock = setup.netlist().clock;
  note(clock && clock->buffers > 0,
       "The clock's buffers and inverters are left out: they are "
       "neither counted nor hit.");
  if (!fields.number("failure_probability.estimate")) return;
  note(true,
       "P(failure) is for one slice. Masked, latent and visible divide the slices that were "
       "hit.");
  note(number("stimulus_std_error") > 0,
       "The interval holds for the random stimulus that was used. The stimulus error is the "
       "standard error over other stimuli too, and falls as circuit.cycles rises.");
  note(setup.law.kind == kernels::circuit::StrikeLaw::Kind::at_least_one,
       "The conditional engine simulates only slices with a hit, and scales by the chance of one.");
  note(setup.law.rate > 0 && number("slices.visible") == 0,
       "Where no slice failed, the estimate of 0 means only that the truth is below the upper "
       "bound. Failures that take several hits are rare at a low rate; try circuit.faults = 2.");
  note(setup.clock_hertz && number("failure_probability.estimate") == 1,
       "Where every slice failed, the FIT has only a lower bound. Lower circuit.latency.");
  note(setup.clock_hertz && number("slices.latent") > 0.1 * number("slices.visible"),
       "Latent faults are dropped at the end of a slice, so the FIT leaves out the failures that "
       "they would cause later. Raise circuit.latency, or observe \"state\" to count them all.");
  note(setup.ranked_cells > 0 && setup.dose.expected_faults > 0 &&
           number("single_faults.slices") < 10 * number("cells"),
       "Some cases had fewer than 10 single-fault slices a cell. For a firm ranking of the cells, "
       "set circuit.faults = 1 and run more trials.");
}

}  // namespace

std::vector<Family> families(const findings::Summary& summary,
                             const std::vector<std::string_view>& varying) {
  std::vector<Family> found;
  std::map<std::vector<std::string>, std::size_t> index_of_values;
  for (std::size_t index = 0; index < summary.cases.size(); ++index) {
    if (!summary.cases[index].fields.number("failure_probability.estimate")) continue;
    std::vector<std::string> values;
    std::string name;
    for (const findings::Parameter& parameter : summary.cases[index].parameters) {
      if (std::find(varying.begin(), varying.end(), parameter.key) != varying.end()) continue;
      values.push_back(parameter.text);
      const bool says_enough = parameter.key == "circuit.netlist";
      name += (name.empty() ? "" : ", ") +
              (says_enough ? "" : parameter.key.substr(parameter.key.find('.') + 1) + " ") +
              parameter.text;
    }
    const auto [entry, added] = index_of_values.try_emplace(values, found.size());
    if (added) found.push_back({name});
    found[entry->second].cases.push_back(index);
  }
  return found;
}

void conclude(std::span<const model::PlannedCase> planned, findings::Summary& summary) {
  const bool simulated = std::any_of(
      summary.cases.begin(), summary.cases.end(),
      [](const auto& item) { return item.fields.number("slices.visible").has_value(); });
  summary.columns = case_columns(summary, simulated);
  for (std::size_t index = 0; index < planned.size(); ++index) {
    add_case_notes(dynamic_cast<const CircuitCase&>(*planned[index].model).setup(),
                   summary.cases[index].fields, summary.notes);
  }
  add_sweep_plots(summary);
  add_voter_findings(planned, summary);
}

}  // namespace upsetmc::circuit
