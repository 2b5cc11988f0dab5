#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "circuit/formats/vcd.hpp"
#include "circuit/formats/vectors.hpp"
#include "circuit/netlist/patterns.hpp"
#include "circuit/reading/read.hpp"

namespace upsetmc::circuit {
namespace {

using kernels::circuit::BitMatrix;

constexpr std::uint64_t most_stimulus_cycles = kernels::circuit::Strikes::most_cycles;

Stimulus read_random(model::Input& input, const study::Table& table, const Netlist& netlist,
                     std::uint64_t least_cycles) {
  const std::optional<study::Value> given = table.find("cycles");
  Stimulus stimulus{.seed = input.settings().seed};
  stimulus.cycles = given
                        ? given->count(1, most_stimulus_cycles)
                        : std::clamp<std::uint64_t>(10 * least_cycles, 1000, most_stimulus_cycles);
  stimulus.key = fmt::format("random {} {}", stimulus.seed, stimulus.cycles);
  const std::optional<study::Value> biases = table.find("input_probability");
  if (!biases) {
    const auto resets = [](const CellType& type) {
      return type.storage && type.storage->asynchronous;
    };
    if (std::any_of(netlist.types.begin(), netlist.types.end(), resets)) {
      input.warn(table.value().origin(),
                 "random stimulus holds a set or reset input active in half of the cycles; give "
                 "its level in circuit.input_probability, such as { reset = 0 }");
    }
    return stimulus;
  }
  for (const auto& [pattern, value] : biases->entries()) {
    const double chance = value.probability();
    const std::size_t before = stimulus.biases.size();
    for (std::size_t i = 0; i < netlist.inputs.size(); ++i) {
      if (!matches(pattern, netlist.names[netlist.inputs[i].wire])) continue;
      stimulus.biases.emplace_back(i, chance);
    }
    if (stimulus.biases.size() == before) {
      value.refuse(
          in_quotes(pattern) + " matches no input",
          "the inputs are " + printable(listed(netlist.names_of(netlist.inputs), "and", 10)));
    }
    stimulus.key += fmt::format(" {}={}", study::toml_string(pattern), chance);
  }
  return stimulus;
}

Stimulus read_dump(model::Input& input, const study::Table& table, const Design& design,
                   const study::TextFile& file) {
  const Netlist& netlist = design.netlist;
  VcdSampling sampling{.most_cycles = most_stimulus_cycles};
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
    return parse_vcd(file.text, file.name, sampling);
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
  if (value.is_word("random")) return read_random(input, table, design.netlist, least_cycles);
  const auto file = value.file();
  const bool dump = trimmed(file->text).starts_with('$');
  Stimulus stimulus =
      dump ? read_dump(input, table, design, *file) : read_vectors(input, design, *file);
  stimulus.cycles = stimulus.recorded->rows();
  if (stimulus.cycles > most_stimulus_cycles) {
    value.refuse(fmt::format("has more than {} cycles", readable_count(most_stimulus_cycles)),
                 "keep a shorter part of it");
  }
  return stimulus;
}

}  // namespace upsetmc::circuit
