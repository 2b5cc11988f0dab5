#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/baseline.hpp"
#include "models/circuit/read/formats/scanning.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {
namespace {

using kernels::circuit::pass_trials;

/// The flip-flops that can be hit and are not tripled yet.
std::vector<std::uint32_t> hardening_candidates(const Setup& setup) {
  const Netlist& netlist = setup.netlist();
  std::vector<std::uint32_t> cells;
  for (std::uint32_t cell = 0; cell < netlist.cells.size(); ++cell) {
    if (netlist.type_of(netlist.cells[cell]).storage && setup.exposure->weights[cell] > 0 &&
        !setup.sites().is_tripled(cell)) {
      cells.push_back(cell);
    }
  }
  return cells;
}

/// Orders the flip-flops by a trial run of single faults, and lists their numbers. It has streams
/// of its own, so the cases that confirm the choice share none of its luck.
std::string rank_flip_flops(const study::Value& key, const Setup& setup,
                            kernels::StreamKey stream) {
  constexpr double wanted_hits = 1000, least_hits = 30, most_operand_passes = 2e10;
  std::vector<std::uint32_t> cells = hardening_candidates(setup);
  if (cells.empty()) key.refuse("no flip-flop is left among the targets", "widen circuit.targets");
  const auto count = static_cast<double>(cells.size());
  const double per_pass = setup.operands() * static_cast<double>(setup.start_cycles.latency());
  const double hits = std::min(wanted_hits, most_operand_passes / per_pass * pass_trials / count);
  if (hits < least_hits) {
    key.refuse("the circuit is too large to rank its flip-flops before the run",
               "rank them with circuit.faults = 1, and name the first ones in circuit.harden");
  }
  std::vector<kernels::circuit::Target> targets(setup.sites().count());
  for (const std::uint32_t cell : cells) targets[setup.sites().first_of(cell)].weight = 1;
  const kernels::circuit::StrikeLaw law{
      .kind = kernels::circuit::StrikeLaw::Kind::exactly, .faults = 1, .effect = setup.law.effect};
  // No case has this index, and nor has the random stimulus.
  stream.case_index = ~std::uint64_t{1};
  kernels::Tally tally;
  kernels::circuit::SliceRunner(std::make_shared<const kernels::circuit::Experiment>(
      std::make_shared<const kernels::circuit::Baseline>(make_baseline(setup, {})), targets, law))(
      {stream, 0, static_cast<std::uint64_t>(hits * count)}, tally);

  const kernels::circuit::Counters counters{setup.start_cycles.groups()};
  const auto harm = [&](std::uint32_t cell) {
    const std::size_t site = setup.sites().first_of(cell);
    return setup.exposure->weights[cell] *
           static_cast<double>(tally.count(counters.site_failures(site))) /
           static_cast<double>(std::max<std::uint64_t>(tally.count(counters.site_trials(site)), 1));
  };
  std::stable_sort(cells.begin(), cells.end(),
                   [&](std::uint32_t a, std::uint32_t b) { return harm(a) > harm(b); });
  return fmt::format("{}\n", fmt::join(cells, "\n"));
}

/// The result file keeps the ranking, so that it is simulated once.
std::shared_ptr<const std::vector<std::uint32_t>> read_ranking(model::Input& input,
                                                               const study::Table& table,
                                                               const study::Value& key,
                                                               const Setup& setup) {
  const kernels::StreamKey stream = input.settings().stream();
  std::string name = fmt::format("ranking for {} {} {} {} {}", setup.baseline_key(),
                                 setup.exposure->key, static_cast<int>(setup.law.effect),
                                 stream.seed, static_cast<int>(stream.generator));
  std::replace(name.begin(), name.end(), '\n', ' ');
  const auto file = key.derived_file(name, [&] {
    refuse_oversize(table, setup);
    return rank_flip_flops(key, setup, stream);
  });
  return input.cached<std::vector<std::uint32_t>>(name, [&] {
    std::vector<std::uint32_t> cells;
    for (Lines lines(file->text); lines.advance();) {
      cells.push_back(static_cast<std::uint32_t>(small_integer(lines.text()).value_or(-1)));
    }
    std::vector<std::uint32_t> sorted = cells;
    std::sort(sorted.begin(), sorted.end());
    if (sorted != hardening_candidates(setup)) {
      key.refuse("the stored ranking does not fit the netlist", "run the study afresh");
    }
    return cells;
  });
}

}  // namespace

void read_hardening(model::Input& input, const study::Table& table, Setup& setup) {
  const Netlist& netlist = setup.netlist();
  const auto harden = [&](const std::string& key, const auto& tripled_cells) {
    setup.hardening = input.cached<Hardening>(setup.design->key + " hardening " + key, [&] {
      return Hardening{key, Sites(tripled_cells())};
    });
  };
  const study::Value tmr = table.get("tmr", "none");
  const std::optional<study::Value> named = table.find("harden");
  const std::optional<study::Value> top = table.find("harden_top");
  setup.tripled = tmr.choice({"none", "gate"}) == 1;
  if (setup.tripled && (named || top)) {
    tmr.refuse("triples every cell, so there are none left to harden",
               "set it to \"none\", or remove circuit.harden and circuit.harden_top");
  }
  if (setup.tripled || named || top) {
    const study::Value area = table.get("voter_area", "0.317");
    setup.voter_area = area.quantity(study::Dimension::number);
    if (setup.voter_area > 1e6) area.refuse("is above 1e6", "give it as a weight, such as 0.317");
  }
  if (named && !named->is_word("none")) {
    const CellChoice choice(*named);
    harden("of " + choice.key, [&] { return choice.cells(input, *named, netlist); });
  } else {
    harden(setup.tripled ? "all" : "none",
           [&] { return std::vector<bool>(netlist.cells.size(), setup.tripled); });
  }
  if (!top) return;

  setup.ranked_flip_flops = read_ranking(input, table, *top, setup);
  const std::vector<std::uint32_t>& ranked = *setup.ranked_flip_flops;
  setup.hardened_top = top->count(0, ranked.size());
  const std::span<const std::uint32_t> leaders = std::span(ranked).first(setup.hardened_top);
  harden(fmt::format("{} and {}", setup.hardening->key, fmt::join(leaders, " ")), [&] {
    std::vector<bool> tripled(netlist.cells.size());
    for (std::size_t cell = 0; cell < tripled.size(); ++cell) {
      tripled[cell] = setup.sites().is_tripled(cell);
    }
    for (const std::uint32_t cell : leaders) tripled[cell] = true;
    return tripled;
  });
}

}  // namespace upsetmc::circuit
