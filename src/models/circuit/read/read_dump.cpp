#include <fmt/format.h>

#include "base/text.hpp"
#include "models/circuit/read/dump_check.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {

Stimulus read_dump(model::Input& input, const study::Table& table, const Design& design,
                   const study::TextFile& file, std::uint64_t warm_up) {
  const Netlist& netlist = design.netlist;
  Stimulus stimulus{.timing = dump_timing(netlist)};
  DumpOptions options{.warm_up = warm_up,
                      .most_cycles = most_recorded_cycles(stimulus.timing.columns(netlist))};
  const std::optional<study::Value> clocks = table.find("vcd_clock");
  if (clocks) {
    for (const study::Value& clock : clocks->list()) options.clocks.push_back(clock.text());
    const std::size_t needed = std::max<std::size_t>(netlist.clocking.clocks.size(), 1);
    if (options.clocks.size() != needed) {
      clocks->refuse(fmt::format("names {} signals, where the netlist's clocks need {}",
                                 options.clocks.size(), needed),
                     "name one for each clock, in the order of circuit.clocks or of the inputs");
    }
  }
  if (const auto scope = table.find("vcd_scope")) options.scope = scope->text();
  options.unknown_is_zero = table.get("vcd_unknown", "refuse").choice({"refuse", "zero"}) == 1;
  const std::size_t check = table.get("vcd_check", input.study_version() == 1 ? "off" : "refuse")
                                .choice({"refuse", "warn", "off"});
  options.stops_at_difference = check == 0;
  options.checked = check != 2;
  stimulus.key = fmt::format("{} dump {} {} {} {} {} {}", design.key, file.digest,
                             clocks ? patterns_key(*clocks) : "", options.unknown_is_zero,
                             options.scope ? study::toml_string(*options.scope) : "", check,
                             options.checked ? warm_up : 0);
  const auto dump = input.cached<CheckedDump>(
      stimulus.key, [&] { return read_checked_dump(file.text, file.name, netlist, options); });

  if (dump->difference && options.stops_at_difference) {
    throw InputError({file.name}, *dump->difference,
                     "dump this design from its start or from a reset that spans a clock edge, and "
                     "skip that reset with circuit.warm_up; circuit.vcd_check = \"warn\" goes on "
                     "regardless");
  }
  if (dump->difference) {
    input.warn({file.name}, *dump->difference);
  } else if (options.checked && dump->reading.checked_signals == 0) {
    input.warn({file.name},
               fmt::format("scope {} of the dump has no value of an output or a register, so its "
                           "reading cannot be checked",
                           in_quotes(dump->reading.scope)));
  }
  warn_of_controls(input, design, dump->samples.missed_pulses, true, {file.name},
                   "has a pulse that no clock edge sees; hold it across an edge");
  stimulus.recorded = {dump, &dump->samples.cycles};
  stimulus.timing.inputs_change_while_high = dump->samples.inputs_change_while_high;
  stimulus.dump = dump->reading;
  stimulus.dump->differs = dump->difference.has_value();
  return stimulus;
}

}  // namespace upsetmc::circuit
