#include "models/circuit/results/describe.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/circuit/baseline.hpp"
#include "models/circuit/compile/compile.hpp"
#include "models/interface/estimate_fields.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::circuit {
namespace {

using findings::Datum;
using kernels::circuit::Counters;

bool has_rate(const Setup& setup) {
  return setup.law.kind != kernels::circuit::StrikeLaw::Kind::exactly;
}

/// Whether no cell combines two signals, so that hits can only cancel and never be masked.
bool is_chain(const Setup& setup) {
  const auto repeats = [](const CellType& type) {
    return type.storage ? type.storage->next.terms.empty() : type.inputs == 1;
  };
  const std::vector<CellType>& types = setup.netlist().types;
  return !setup.tripled && std::all_of(types.begin(), types.end(), repeats);
}

double fit_per_event_a_slice(const Setup& setup, double clock_hertz) {
  const double hours =
      static_cast<double>(setup.start_cycles.latency()) / clock_hertz * hours_per_second;
  return hours_per_fit / hours;
}

/// The constant rate at which a slice would fail with this probability.
stats::Estimate in_fit(const stats::Estimate& probability, double fit_per_event) {
  const auto convert = [&](const std::optional<double>& chance) -> std::optional<double> {
    if (!chance) return std::nullopt;
    return std::abs(std::log1p(-*chance)) * fit_per_event;
  };
  stats::Estimate fit{convert(probability.value), std::nullopt, convert(probability.low),
                      convert(probability.high)};
  if (probability.value && probability.std_error) {
    fit.std_error = *probability.std_error / (1 - *probability.value) * fit_per_event;
  }
  return fit;
}

}  // namespace

std::string counted(std::uint64_t count, std::string_view noun) {
  return readable_count(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

stats::Estimate scaled(stats::Estimate estimate, double factor) {
  for (auto* part : {&estimate.value, &estimate.std_error, &estimate.low, &estimate.high}) {
    if (*part) **part *= factor;
  }
  return estimate;
}

void describe_setup(const Setup& setup, findings::Findings& out) {
  const Netlist& netlist = setup.netlist();
  const std::uint64_t cells = netlist.cells.size() * setup.sites_per_cell();
  const std::uint64_t flip_flops = netlist.flip_flops * (setup.tripled ? 3 : 1);
  const auto with_rate = [&](double value) { return has_rate(setup) ? Datum(value) : Datum(); };
  findings::Record& fields = out.fields;
  fields.set("cells", cells);
  fields.set("gates", cells - flip_flops);
  fields.set("flip_flops", flip_flops);
  fields.set("observed.nets", std::uint64_t{setup.observation->nets.size()});
  fields.set("observed.flip_flops", std::uint64_t{setup.observation->flip_flops.size()});
  fields.set("cycles", setup.stimulus.cycles);
  fields.set("checkpoints", setup.start_cycles.count());
  fields.set("total_weight", setup.dose.total_weight);
  fields.set("gate_failure_rate", with_rate(setup.law.rate));
  fields.set("expected_faults_per_slice", setup.dose.expected_faults);
  fields.set("any_hit_probability", setup.dose.any_hit);
  fields.set("odd_hits_probability", is_chain(setup) ? with_rate(setup.dose.odd_hits) : Datum());
  fields.set("hit_fit", setup.clock_hertz ? Datum(setup.dose.expected_faults *
                                                  fit_per_event_a_slice(setup, *setup.clock_hertz))
                                          : Datum());
}

findings::Table golden_table(const Setup& setup) {
  const Netlist& netlist = setup.netlist();
  std::vector<Wire> outputs;
  outputs.reserve(netlist.outputs.size());
  for (const Port& port : netlist.outputs) outputs.push_back(netlist.net_of[port.wire]);
  const kernels::circuit::Program program = compile(lower(netlist, outputs, setup.tripled));
  const std::uint64_t cycles = setup.golden_cycles;
  const kernels::circuit::Golden golden = kernels::circuit::run_golden(
      program, *input_rows(setup.stimulus, program.inputs, cycles), {cycles, 0, cycles, 1}, {});

  findings::Table table{"golden",
                        "Fault-free run",
                        {{"cycle", "Cycle"}, {"inputs", "Inputs"}, {"outputs", "Outputs"}}};
  for (std::uint64_t cycle = 0; cycle < cycles; ++cycle) {
    std::string bits;
    for (std::size_t i = 0; i < golden.ports.columns(); ++i) {
      const bool inverted = i >= program.inputs && program.inverted_checks[i - program.inputs];
      bits += golden.ports.get(cycle, i) != inverted ? '1' : '0';
    }
    table.rows.push_back({cycle, bits.substr(0, program.inputs), bits.substr(program.inputs)});
  }
  return table;
}

void describe_outcomes(const Sample& sample, findings::Findings& out) {
  const kernels::Tally& tally = sample.tally;
  const Setup& setup = sample.setup;
  const std::uint64_t visible = tally.count(Counters::visible);
  const std::uint64_t latent = tally.count(Counters::latent);
  const std::uint64_t masked = tally.count(Counters::masked);
  const std::uint64_t struck = visible + latent + masked;
  const auto ratio = [](std::uint64_t count, std::uint64_t of, double scale = 1) {
    return of == 0 ? Datum() : Datum(static_cast<double>(count) / static_cast<double>(of) * scale);
  };

  findings::Record& fields = out.fields;
  const stats::Estimate failure = sample.probability(visible, tally.trials);
  model::set_estimate(fields, "failure_probability", failure);
  model::set_estimate(fields, "fit",
                      setup.clock_hertz
                          ? in_fit(failure, fit_per_event_a_slice(setup, *setup.clock_hertz))
                          : stats::Estimate());
  fields.set("faults_per_slice",
             ratio(tally.count(Counters::hits), tally.trials, setup.sampled_share()));
  fields.set("slices.no_hit", tally.trials - struck);
  fields.set("slices.masked", masked);
  fields.set("slices.latent", latent);
  fields.set("slices.visible", visible);
  fields.set("outcomes.masked", ratio(masked, struck));
  fields.set("outcomes.latent", ratio(latent, struck));
  fields.set("outcomes.visible", ratio(visible, struck));
  for (const auto& [name, count] :
       {std::pair("masked", masked), std::pair("latent", latent), std::pair("visible", visible)}) {
    const stats::Estimate share = stats::proportion(count, struck, sample.confidence);
    const std::string key = std::string("outcome_intervals.") + name;
    fields.set(key + ".low", findings::or_null(share.low), findings::Release::second);
    fields.set(key + ".high", findings::or_null(share.high), findings::Release::second);
  }
  const auto caution = findings::few_events_caution(
      setup.clock_hertz ? "The failure rate" : "The failure probability", visible, tally.trials);
  if (caution && tally.trials > 0) out.cautions.push_back(*caution);
}

}  // namespace upsetmc::circuit
