#include "models/circuit/read/read.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "models/circuit/baseline.hpp"

namespace upsetmc::circuit {
namespace {

void read_slices(model::Input& input, const study::Table& table, Setup& setup) {
  constexpr std::uint64_t most = kernels::circuit::Strikes::most_cycles;
  const study::Value latency_value = table.get("latency", "10");
  const std::uint64_t latency = latency_value.count(1, most);
  // Not by get(), whose default would be shown as the same for all cases of a sweep of latencies.
  const std::optional<study::Value> spacing = table.find("granularity");
  const std::uint64_t granularity = spacing ? spacing->count(1, most) : latency;
  const std::uint64_t warm_up = table.get("warm_up", "0").count(0, most);
  setup.stimulus = read_stimulus(input, table, *setup.design, warm_up + latency);
  if (warm_up + latency > setup.stimulus.cycles) {
    latency_value.refuse(
        fmt::format("a slice of {} cycles{} does not fit in a stimulus of {}", latency,
                    warm_up > 0 ? fmt::format(" after a warm-up of {}", warm_up) : "",
                    setup.stimulus.cycles),
        "lower the latency or lengthen the stimulus");
  }
  setup.start_cycles = {setup.stimulus.cycles, warm_up, latency, granularity};
}

void refuse_oversize(const study::Table& table, const Setup& setup) {
  constexpr double most_operands = 1e8;
  const double copies = setup.tripled ? 3 : 1;
  if (setup.design->operands * static_cast<double>(setup.sites_per_cell()) > most_operands) {
    table.value().refuse(fmt::format("the cells' functions read more than {} operands",
                                     readable_number(most_operands)),
                         "study a part of the circuit");
  }
  const Netlist& netlist = setup.netlist();
  const auto ports =
      static_cast<double>(2 * netlist.inputs.size() + setup.observation->nets.size());
  const double states = 2 * copies * static_cast<double>(netlist.flip_flops);
  const double bytes = (ports * static_cast<double>(setup.start_cycles.cycles_used()) +
                        states * static_cast<double>(setup.start_cycles.count())) /
                       8;
  if (bytes <= most_golden_bytes) return;
  table.value().refuse(fmt::format("the golden run would take {}, and the limit is 512 MiB",
                                   study::format_quantity(8 * bytes, study::Dimension::size, 3)),
                       "raise circuit.granularity, shorten the stimulus or observe fewer nets");
}

}  // namespace

Setup read_setup(model::Input& input) {
  const study::Table table = input.model().table({"netlist",
                                                  "library",
                                                  "weighting",
                                                  "gate_failure_rate",
                                                  "faults",
                                                  "flux",
                                                  "clock",
                                                  "effective_fraction",
                                                  "unit_area",
                                                  "targets",
                                                  "latching_probability",
                                                  "stimulus",
                                                  "cycles",
                                                  "input_probability",
                                                  "vcd_scope",
                                                  "vcd_clock",
                                                  "vcd_unknown",
                                                  "warm_up",
                                                  "latency",
                                                  "granularity",
                                                  "observe",
                                                  "tmr",
                                                  "voter_area",
                                                  "ranked_cells",
                                                  "golden_cycles"});
  Setup setup;
  setup.design = read_design(input, table);
  setup.observation = read_observation(input, table, *setup.design);
  read_slices(input, table, setup);
  setup.tripled = table.get("tmr", "none").choice({"none", "gate"}) == 1;
  if (setup.tripled) {
    const study::Value area = table.get("voter_area", "0.317");
    setup.voter_area = area.quantity(study::Dimension::number);
    if (setup.voter_area > 1e6) area.refuse("is above 1e6", "give it as a weight, such as 0.317");
  }
  refuse_oversize(table, setup);
  read_faults(input, table, setup);
  const std::optional<study::Value> ranked = table.find("ranked_cells");
  setup.ranked_cells = ranked ? ranked->count() : 10;
  if (const std::optional<study::Value> shown = table.find("golden_cycles")) {
    setup.golden_cycles = shown->count(0, setup.stimulus.cycles);
    const std::size_t ports = setup.netlist().inputs.size() + setup.netlist().outputs.size();
    if (setup.golden_cycles * (ports + 200) > 200'000'000) {
      shown->refuse("the table would be too large", "list fewer cycles");
    }
  }
  setup.baselines =
      input.cached<BaselineCache>("circuit baselines", [] { return BaselineCache(); });
  return setup;
}

std::string patterns_key(const study::Value& patterns) {
  std::string key;
  for (const study::Value& pattern : patterns.list()) key += study::toml_string(pattern.text());
  return key;
}

void refuse_unmatched(const study::Value& pattern, const Netlist& netlist, const std::string& what,
                      const std::string& words) {
  // Finding the nearest of millions of names would hold up the message.
  const std::size_t searched = std::min<std::size_t>(netlist.names.size(), 20'000);
  const std::string text = pattern.text();
  const std::string close =
      nearest(text, std::span(netlist.names).first(searched)).value_or(std::string());
  pattern.refuse(
      fmt::format("{} matches no {} of {}", in_quotes(text), what, printable(netlist.file)),
      fmt::format("give {}, or names with * and ?{}", words,
                  close == text ? "" : ", such as " + in_quotes(close)));
}

}  // namespace upsetmc::circuit
