#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/results/conclude.hpp"
#include "models/circuit/results/describe.hpp"

namespace upsetmc::circuit {
namespace {

/// Whole sentences on the netlist's way in, or nothing if it needed no decision.
std::string netlist_note(const Netlist& netlist) {
  std::string note;
  if (netlist.source.synthesised) {
    note += fmt::format("Yosys synthesised the RTL, with {} as its top. ", in_quotes(netlist.top));
  }
  std::vector<std::string> passed;
  if (netlist.passed_over_cells > 0) {
    passed.push_back(counted(netlist.passed_over_cells, "cell") + " with no function");
  }
  if (netlist.supply_pins > 0) passed.push_back(counted(netlist.supply_pins, "supply pin"));
  if (!passed.empty()) note += fmt::format("The reader passed over {}. ", listed(passed));
  if (!netlist.clocking.plain && !netlist.clocking.clocks.empty()) {
    std::vector<std::string> clocks;
    for (const Clock& clock : netlist.clocking.clocks) clocks.push_back(in_quotes(clock.name));
    note += fmt::format("The {} {}. ", clocks.size() == 1 ? "clock is" : "clocks are",
                        listed(clocks, "and", 6));
  }
  return std::string(trimmed(note));
}

std::string dump_note(const DumpReading& dump) {
  std::string note =
      fmt::format("The stimulus is from scope {} of the dump", in_quotes(dump.scope));
  if (dump.checked_signals > 0 && !dump.differs) {
    note += fmt::format(", which agrees with the fault-free run on {} of outputs and registers",
                        counted(dump.checked_signals, "bit"));
  }
  if (dump.inputs_first) note += ". An input that changes with a clock edge counts for that edge";
  return note + ".";
}

}  // namespace

void add_once(std::vector<std::string>& notes, bool due, const std::string& text) {
  if (due && std::find(notes.begin(), notes.end(), text) == notes.end()) notes.push_back(text);
}

void add_reading_notes(const Setup& setup, findings::Summary& summary) {
  const Netlist& netlist = setup.netlist();
  const std::string note = netlist_note(netlist);
  add_once(summary.notes, !note.empty(), note);
  if (const std::optional<DumpReading>& dump = setup.stimulus.dump) {
    add_once(summary.notes, true, dump_note(*dump));
    add_once(summary.cautions, dump->differs,
             "The fault-free run differs from the dump, so the results are not for the run that "
             "the dump records.");
  }
  add_once(summary.notes, netlist.clocking.clocks.size() > 1 && !setup.stimulus.dump,
           "All the clocks pulse together, once in each cycle. For other timing, give "
           "circuit.stimulus a dump, or name only the fastest in circuit.clocks.");
  add_once(summary.detail_notes, netlist.clocking.buffers > 0,
           "The clock's buffers and inverters are left out: they are neither counted nor hit.");
  add_once(summary.detail_notes, netlist.tie_cells > 0,
           "Tie cells are constants: they are neither counted nor hit.");
}

}  // namespace upsetmc::circuit
