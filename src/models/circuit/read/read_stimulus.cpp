#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/netlist/patterns.hpp"
#include "models/circuit/read/formats/vectors.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {
namespace {

using kernels::circuit::BitMatrix;

constexpr std::uint64_t most_stimulus_cycles = kernels::circuit::Strikes::most_cycles;

/// For each input, whether it reaches an asynchronous set or reset through gates alone or, with
/// `triggers`, a clock pin or a latch's enable.
std::vector<bool> control_inputs(const Netlist& netlist, bool triggers) {
  std::vector<bool> controls(netlist.names.size());
  for (const Cell& cell : netlist.cells) {
    const std::optional<Storage>& storage = netlist.type_of(cell).storage;
    if (!storage || (!triggers && !storage->asynchronous)) continue;
    for (const std::uint32_t pin :
         triggers ? storage->trigger_pins() : storage->asynchronous->pins_read()) {
      controls[netlist.inputs_of(cell)[pin]] = true;
    }
  }
  for (auto index = netlist.order.rbegin(); index != netlist.order.rend(); ++index) {
    const Cell& cell = netlist.cells[*index];
    const CellType& type = netlist.type_of(cell);
    for (std::size_t output = 0; output < type.outputs.size(); ++output) {
      if (!controls[netlist.outputs_of(cell)[output]]) continue;
      for (const std::uint32_t pin : type.outputs[output].pins_read()) {
        controls[netlist.inputs_of(cell)[pin]] = true;
      }
    }
  }
  std::vector<bool> inputs;
  inputs.reserve(netlist.inputs.size());
  for (const Wire net : netlist.nets_of(netlist.inputs)) inputs.push_back(controls[net]);
  return inputs;
}

Stimulus read_random(model::Input& input, const study::Table& table, const Design& design,
                     std::uint64_t least_cycles) {
  const Netlist& netlist = design.netlist;
  const std::optional<study::Value> given = table.find("cycles");
  Stimulus stimulus{.stream = input.settings().stream()};
  stimulus.cycles = given
                        ? given->count(1, most_stimulus_cycles)
                        : std::clamp<std::uint64_t>(10 * least_cycles, 1000, most_stimulus_cycles);
  stimulus.key = fmt::format("random {} {} {}", stimulus.stream.seed,
                             static_cast<int>(stimulus.stream.generator), stimulus.cycles);
  const std::optional<study::Value> biases = table.find("input_probability");
  using Entries = std::vector<std::pair<std::string, study::Value>>;
  std::vector<bool> unbiased(netlist.inputs.size(), true);
  for (const auto& [pattern, value] : biases ? biases->entries() : Entries()) {
    const double chance = value.probability();
    const std::size_t before = stimulus.biases.size();
    for (std::size_t i = 0; i < netlist.inputs.size(); ++i) {
      if (!matches(pattern, netlist.names[netlist.inputs[i].wire])) continue;
      stimulus.biases.emplace_back(i, chance);
      unbiased[i] = false;
    }
    if (stimulus.biases.size() == before) {
      value.refuse(
          in_quotes(pattern) + " matches no input",
          "the inputs are " + printable(listed(netlist.names_of(netlist.inputs), "and", 10)));
    }
    stimulus.key += fmt::format(" {}={}", study::toml_string(pattern), chance);
  }
  const auto of_macro = [](const Port& port) { return port.of_macro; };
  if (std::any_of(netlist.inputs.begin(), netlist.inputs.end(), of_macro)) {
    input.warn(
        table.value().origin(),
        "the outputs of the macros are random; give circuit.stimulus a dump that holds them");
  }
  warn_of_controls(
      input, design, unbiased, false, table.value().origin(),
      "is random, so active in half of the cycles; give its level in circuit.input_probability");
  return stimulus;
}

Stimulus read_vectors(model::Input& input, const Design& design, const study::TextFile& file) {
  Stimulus stimulus{fmt::format("{} vectors {}", design.key, file.digest)};
  stimulus.recorded = input.cached<BitMatrix>(stimulus.key, [&] {
    Vectors vectors = parse_vectors(file.text, file.name, design.netlist);
    if (vectors.had_clock_column) {
      input.warn(
          {file.name},
          fmt::format("the column for the clock {} is not used: each line is one whole cycle",
                      in_quotes(design.netlist.clocking.clocks[0].name)));
    }
    return std::move(vectors.cycles);
  });
  return stimulus;
}

}  // namespace

std::uint64_t most_recorded_cycles(std::size_t columns) {
  return std::min(most_stimulus_cycles,
                  8 * most_golden_bytes / std::max<std::size_t>(2 * columns, 1));
}

void warn_of_controls(model::Input& input, const Design& design, const std::vector<bool>& suspects,
                      bool or_clock, const Origin& origin, const std::string& trouble) {
  const Netlist& netlist = design.netlist;
  for (const bool triggers : {false, true}) {
    if (triggers && (!or_clock || netlist.clocking.plain)) continue;
    const auto controls =
        input.cached<std::vector<bool>>(design.key + (triggers ? " triggers" : " resets"),
                                        [&] { return control_inputs(netlist, triggers); });
    for (std::size_t i = 0; i < suspects.size(); ++i) {
      if (!suspects[i] || !(*controls)[i]) continue;
      input.warn(origin,
                 fmt::format(
                     "input {} drives {}, and {}", in_quotes(netlist.names[netlist.inputs[i].wire]),
                     triggers ? "a clock pin or a latch's enable" : "an asynchronous set or reset",
                     trouble));
    }
  }
}

Stimulus read_stimulus(model::Input& input, const study::Table& table, const Design& design,
                       std::uint64_t warm_up, std::uint64_t slice_cycles) {
  const study::Value value = table.get("stimulus", "random");
  if (value.is_word("random")) return read_random(input, table, design, warm_up + slice_cycles);
  const auto file = value.file();
  const bool dump = trimmed(file->text).starts_with('$') ||
                    ascii_lower(study::without_gzip_suffix(file->path)).ends_with(".vcd");
  Stimulus stimulus =
      dump ? read_dump(input, table, design, *file, warm_up) : read_vectors(input, design, *file);
  stimulus.cycles = stimulus.recorded->rows();
  if (const std::uint64_t most = most_recorded_cycles(stimulus.recorded->columns());
      stimulus.cycles > most) {
    value.refuse(fmt::format("has more than {} cycles", readable_count(most)),
                 "keep a shorter part of it");
  }
  return stimulus;
}

}  // namespace upsetmc::circuit
