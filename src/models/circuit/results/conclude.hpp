#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "models/circuit/setup.hpp"
#include "models/interface/model_kind.hpp"

namespace upsetmc::circuit {

/// Adds the columns, and the notes, plots and tables that span the cases.
void conclude(std::span<const model::PlannedCase> planned, findings::Summary& summary);

const Setup& setup_of(const model::PlannedCase& planned);

/// How often the circuit fails or, over several cases, the least and the most often.
std::string opening_answer(std::span<const model::PlannedCase> planned,
                           const findings::Summary& summary);

/// Simulated cases that agree in every swept key but some.
struct Family {
  std::string name;  ///< The values that they agree in.
  std::vector<std::size_t> cases;
};
std::vector<Family> families(const findings::Summary& summary,
                             const std::vector<std::string_view>& varying);

/// Plots of the failure probability over a sweep, and of what became of the faults.
void add_sweep_plots(findings::Summary& summary);
/// The voter area at which triplication stops paying, and its plot. It becomes the answer.
void add_voter_findings(std::span<const model::PlannedCase> planned, findings::Summary& summary);

/// The runs of a parameter sweep of `harden_top` beside their forecast. It becomes the answer.
void add_hardening_findings(std::span<const model::PlannedCase> planned,
                            findings::Summary& summary);
/// What the reader made of a netlist and a dump, each note once.
void add_reading_notes(const Setup& setup, findings::Summary& summary);
/// Adds `text` to a list of notes, if it is `due` and not there yet.
void add_once(std::vector<std::string>& notes, bool due, const std::string& text);

/// Adds the case's failure probability and its interval at `x`, keeping the series in order of x.
void add_failure_point(findings::Series& series, double x, const findings::Record& fields);

}  // namespace upsetmc::circuit
