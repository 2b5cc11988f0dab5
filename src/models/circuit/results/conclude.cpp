#include "models/circuit/results/conclude.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "models/circuit/case.hpp"
#include "models/circuit/results/describe.hpp"

namespace upsetmc::circuit {
namespace {

bool any_case_has(const findings::Summary& summary, std::string_view key) {
  return std::any_of(summary.cases.begin(), summary.cases.end(),
                     [&](const auto& item) { return item.fields.number(key).has_value(); });
}

/// What is known without simulating leads under `exact`, and is a detail otherwise.
std::vector<findings::Column> circuit_columns(const findings::Summary& summary) {
  using findings::Column;
  const bool simulated = any_case_has(summary, "slices.visible");
  const bool chain = any_case_has(summary, "odd_hits_probability");
  const bool has_fit = any_case_has(summary, "fit.estimate");
  const bool several = summary.cases.size() > 1;
  const auto detail_if = [](bool detail, const Column& column) {
    return detail ? column.in_details() : column;
  };
  const bool alarms = any_case_has(summary, "classes.safe_detected.estimate");
  const bool selected =
      std::any_of(summary.cases.begin(), summary.cases.end(), [](const auto& item) {
        return item.fields.number("targeted.gates") != item.fields.number("gates") ||
               item.fields.number("targeted.flip_flops") != item.fields.number("flip_flops");
      });
  const auto any_has_some = [&](std::string_view key) {
    return std::any_of(summary.cases.begin(), summary.cases.end(),
                       [&](const auto& item) { return item.fields.number(key) > 0; });
  };
  constexpr auto percent = findings::Style::percent;
  const auto outcome = [&](const std::string& name, const std::string& heading) {
    const std::string interval = "outcome_intervals." + name;
    return detail_if(several || alarms, Column{"outcomes." + name, heading, percent}.with_interval(
                                            interval + ".low", interval + ".high"));
  };
  const auto fault_class = [&](const std::string& name, const std::string& heading) {
    return detail_if(several,
                     Column{"classes." + name + ".estimate", heading, percent}.with_interval());
  };
  const bool hardened = any_has_some("hardened_cells");
  const bool has_rate = any_case_has(summary, "gate_failure_rate");
  const auto only_if = [](bool due, Column column) {
    if (!due) column.shown = findings::Shown::never;
    return column;
  };
  const auto targeted = [&](const Column& column) {
    return only_if(selected, detail_if(several && (chain || hardened), column));
  };
  const bool size_is_detail = simulated && several;
  return {
      Column{"diagnostic_coverage.estimate", "Diagnostic coverage", percent}.with_interval(),
      Column{"fit.estimate", "FIT"}.with_interval(),
      Column{"undetected_fit.estimate", "Undetected FIT"}.with_interval(),
      detail_if(has_fit, Column{"failure_probability.estimate", failure_heading}.with_interval()),
      {"odd_hits_probability", "Chance of odd hits"},
      only_if(has_rate,
              detail_if(simulated && !chain, {"any_hit_probability", "Chance of any hit"})),
      detail_if(simulated && (has_fit || chain || !has_rate),
                {"expected_faults_per_slice", "Faults per slice"}),
      fault_class("dangerous_undetected", "Dangerous, undetected"),
      fault_class("dangerous_detected", "Dangerous, detected"),
      fault_class("safe_undetected", "Safe, undetected"),
      fault_class("safe_detected", "Safe, detected"),
      Column{"latent_undetected.estimate", "Latent, undetected", percent}
          .with_interval()
          .in_details(),
      outcome("visible", "Visible"),
      outcome("latent", "Latent"),
      outcome("masked", "Masked"),
      {"hit_fit", "FIT of hits"},
      detail_if(several,
                Column{"low_rate_break_even_voter_area.estimate", "Low-rate break-even voter area"}
                    .with_interval()),
      Column{"checkpoint_spread", "Start cycle spread"}.in_details(),
      Column{"stimulus_std_error", "Stimulus error"}.in_details(),
      detail_if(simulated, {"gate_failure_rate", "Gate failure rate"}),
      detail_if(size_is_detail, {"gates", "Gates"}),
      detail_if(size_is_detail,
                {"flip_flops", any_has_some("latches") ? "Flip-flops and latches" : "Flip-flops"}),
      targeted({"targeted.gates", "Targeted gates"}),
      targeted({"targeted.flip_flops", "Targeted flip-flops"}),
      only_if(hardened, detail_if(several, {"hardened_cells", "Tripled cells"})),
      only_if(hardened, detail_if(several, {"added_area", "Added area", percent})),
      Column{"checkpoints", "Start cycles"}.in_details(),
      Column{"engine", "Engine"}.in_details(),
      detail_if(several, {"trials", "Slices"})};
}

/// Each note once, if any case calls for it.
void add_case_notes(const Setup& setup, const findings::Record& fields,
                    findings::Summary& summary) {
  const auto number = [&](std::string_view key) { return fields.number(key).value_or(0); };
  add_reading_notes(setup, summary);
  if (!fields.number("failure_probability.estimate")) return;
  const bool alarms = !setup.observation->alarms.empty();
  add_once(summary.notes, setup.law.faults > 0 && setup.sites().tripled_cells() > 0,
           "A circuit with tripled cells is larger and is hit more often, which its failure "
           "probability for a fixed number of faults does not show.");
  add_once(summary.notes,
           number("classes.dangerous_undetected.estimate") > 0 && setup.start_cycles.tail() == 0,
           "An alarm that goes off after its slice has ended is not seen. If the alarms lag behind "
           "the outputs, give that many cycles as circuit.alarm_delay.");
  add_once(summary.cautions, setup.law.rate > 0 && number("slices.visible") == 0,
           "Failures that take several hits are rare at a low rate. Where no slice failed, try "
           "circuit.faults = 2.");
  add_once(summary.cautions, setup.clock_hertz && number("failure_probability.estimate") == 1,
           "Where every slice failed, the FIT has only a lower bound. Lower circuit.latency.");
  add_once(
      summary.cautions,
      setup.clock_hertz && number("slices.latent") > 0.1 * number("slices.visible"),
      "Latent faults are dropped at the end of a slice, so the FIT leaves out the failures that "
      "they would cause later. Raise circuit.latency, or observe \"state\" to count them all.");
  add_once(
      summary.cases.size() == 1 && !alarms ? summary.notes : summary.detail_notes, true,
      "Of the slices that were hit, the visible ones failed, the latent ones ended with a wrong "
      "flip-flop, and the masked ones kept no trace.");
  add_once(summary.notes,
           setup.ranked_cells > 0 && setup.dose.expected_faults > 0 &&
               number("single_faults.slices") <
                   10 * (number("targeted.gates") + number("targeted.flip_flops")),
           "There were fewer than 10 single-fault slices for each cell. For a firm ranking, set "
           "circuit.faults = 1 and run more trials.");
  add_once(
      summary.detail_notes, setup.law.kind == kernels::circuit::StrikeLaw::Kind::at_least_one,
      "The conditional engine simulates only slices with a hit, and scales by the chance of one.");
}

/// More trials narrow the interval, but leave the error that comes from the stimulus.
void add_stimulus_note(findings::Summary& summary) {
  double largest = 0;
  for (const findings::CaseSummary& item : summary.cases) {
    const auto number = [&](std::string_view key) { return item.fields.number(key).value_or(0); };
    if (number("stimulus_std_error") <= 1.5 * number("failure_probability.std_error")) continue;
    largest =
        std::max(largest, number("stimulus_std_error") / number("failure_probability.estimate"));
  }
  if (largest == 0) return;
  summary.notes.push_back(fmt::format(
      "The intervals hold for the random stimulus that was used. Over other stimuli, the standard "
      "error is {}{}% of the result. It falls as circuit.cycles rises.",
      summary.cases.size() > 1 ? "up to " : "", readable_number(100 * largest, 2)));
}

}  // namespace

const Setup& setup_of(const model::PlannedCase& planned) {
  return dynamic_cast<const CircuitCase&>(*planned.model).setup();
}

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
  summary.columns = circuit_columns(summary);
  for (std::size_t index = 0; index < summary.cases.size(); ++index) {
    add_case_notes(setup_of(planned[index]), summary.cases[index].fields, summary);
  }
  add_stimulus_note(summary);
  add_sweep_plots(summary);
  summary.answer = opening_answer(planned, summary);
  add_voter_findings(planned, summary);
  add_hardening_findings(planned, summary);
}

}  // namespace upsetmc::circuit
