#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/netlist/patterns.hpp"
#include "models/circuit/read/formats/vcd.hpp"
#include "models/circuit/read/formats/vectors.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {
namespace {

using kernels::circuit::BitMatrix;

constexpr std::uint64_t most_stimulus_cycles = kernels::circuit::Strikes::most_cycles;

/// A short dump can hold many cycles of many inputs, so reading stops where the golden run's
/// limit is sure to be passed.
std::uint64_t most_recorded_cycles(const Netlist& netlist) {
  const std::size_t bits_per_cycle = std::max<std::size_t>(2 * netlist.inputs.size(), 1);
  return std::min(most_stimulus_cycles, 8 * most_golden_bytes / bits_per_cycle);
}

/// For each input, whether it reaches an asynchronous set or reset through gates alone.
std::vector<bool> reset_inputs(const Netlist& netlist) {
  std::vector<bool> resets(netlist.names.size());
  for (auto index = netlist.order.rbegin(); index != netlist.order.rend(); ++index) {
    const Cell& cell = netlist.cells[*index];
    const CellType& type = netlist.type_of(cell);
    for (std::size_t output = 0; output < type.outputs.size(); ++output) {
      if (type.storage ? !type.storage->asynchronous : !resets[netlist.outputs_of(cell)[output]])
        continue;
      for (const std::uint32_t pin : type.outputs[output].pins_read())
        resets[netlist.inputs_of(cell)[pin]] = true;
    }
  }
  std::vector<bool> inputs;
  inputs.reserve(netlist.inputs.size());
  for (const Port& port : netlist.inputs) inputs.push_back(resets[netlist.net_of[port.wire]]);
  return inputs;
}

/// Warns of each input that is a set or reset and among the `suspects`.
void warn_of_resets(model::Input& input, const Design& design, const std::vector<bool>& suspects,
                    const Origin& origin, const std::string& trouble) {
  const Netlist& netlist = design.netlist;
  const auto resets = input.cached<std::vector<bool>>(design.key + " resets",
                                                      [&] { return reset_inputs(netlist); });
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    if (!suspects[i] || !(*resets)[i]) continue;
    input.warn(origin, fmt::format("input {} drives an asynchronous set or reset, and {}",
                                   in_quotes(netlist.names[netlist.inputs[i].wire]), trouble));
  }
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
  warn_of_resets(
      input, design, unbiased, table.value().origin(),
      "is random, so active in half of the cycles; give its level in circuit.input_probability");
  return stimulus;
}

Stimulus read_dump(model::Input& input, const study::Table& table, const Design& design,
                   const study::TextFile& file) {
  const Netlist& netlist = design.netlist;
  VcdSampling sampling{.most_cycles = most_recorded_cycles(netlist)};
  if (netlist.clock) {
    sampling.clock = netlist.clock->name;
    sampling.falling_edge = netlist.clock->falling_edge;
  }
  if (const auto clock = table.find("vcd_clock")) sampling.clock = clock->text();
  if (const auto scope = table.find("vcd_scope")) sampling.scope = scope->text();
  sampling.unknown_is_zero = table.get("vcd_unknown", "refuse").choice({"refuse", "zero"}) == 1;
  Stimulus stimulus{fmt::format("{} dump {} {} {} {}", design.key, file.digest,
                                study::toml_string(sampling.clock), sampling.unknown_is_zero,
                                sampling.scope ? study::toml_string(*sampling.scope) : "")};
  stimulus.recorded = input.cached<BitMatrix>(stimulus.key, [&] {
    sampling.inputs = netlist.names_of(netlist.inputs);
    VcdSamples samples = parse_vcd(file.text, file.name, sampling);
    warn_of_resets(input, design, samples.missed_pulses, {file.name},
                   "has a pulse that no clock edge sees; hold it across an edge");
    return std::move(samples.cycles);
  });
  return stimulus;
}

Stimulus read_vectors(model::Input& input, const Design& design, const study::TextFile& file) {
  Stimulus stimulus{fmt::format("{} vectors {}", design.key, file.digest)};
  stimulus.recorded = input.cached<BitMatrix>(stimulus.key, [&] {
    Vectors vectors = parse_vectors(file.text, file.name, design.netlist);
    if (vectors.had_clock_column && design.netlist.clock) {
      input.warn(
          {file.name},
          fmt::format("the column for the clock {} is not used: each line is one whole cycle",
                      in_quotes(design.netlist.clock->name)));
    }
    return std::move(vectors.cycles);
  });
  return stimulus;
}

}  // namespace

Stimulus read_stimulus(model::Input& input, const study::Table& table, const Design& design,
                       std::uint64_t least_cycles) {
  const study::Value value = table.get("stimulus", "random");
  if (value.is_word("random")) return read_random(input, table, design, least_cycles);
  const auto file = value.file();
  const bool dump =
      trimmed(file->text).starts_with('$') || ascii_lower(file->path).ends_with(".vcd");
  Stimulus stimulus =
      dump ? read_dump(input, table, design, *file) : read_vectors(input, design, *file);
  stimulus.cycles = stimulus.recorded->rows();
  if (const std::uint64_t most = most_recorded_cycles(design.netlist); stimulus.cycles > most) {
    value.refuse(fmt::format("has more than {} cycles", readable_count(most)),
                 "keep a shorter part of it");
  }
  return stimulus;
}

}  // namespace upsetmc::circuit
