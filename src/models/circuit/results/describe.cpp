#include "models/circuit/results/describe.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/circuit/baseline.hpp"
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
  return setup.sites().tripled_cells() == 0 && setup.netlist().clocking.plain &&
         std::all_of(types.begin(), types.end(), repeats);
}

double fit_per_event_a_slice(const Setup& setup, double clock_hertz) {
  const double hours =
      static_cast<double>(setup.start_cycles.latency()) / clock_hertz * hours_per_second;
  return hours_per_fit / hours;
}

/// With the copies and the voters.
struct CellCounts {
  std::uint64_t flip_flops = 0;
  std::uint64_t latches = 0;
  std::uint64_t targeted_gates = 0;
  std::uint64_t targeted_flip_flops = 0;
  double added_area = 0;
};

CellCounts count_cells(const Setup& setup) {
  const Netlist& netlist = setup.netlist();
  CellCounts counts;
  for (std::size_t cell = 0; cell < netlist.cells.size(); ++cell) {
    const CellType& type = netlist.type_of(netlist.cells[cell]);
    if (type.storage) counts.flip_flops += setup.sites().copies_of(cell);
    if (type.is_latch()) counts.latches += setup.sites().copies_of(cell);
    if (setup.sites().is_tripled(cell)) counts.added_area += setup.area_to_harden(cell);
  }
  for (const kernels::circuit::Target& target : setup.targets()) {
    if (target.weight > 0) ++(target.gate ? counts.targeted_gates : counts.targeted_flip_flops);
  }
  return counts;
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

stats::Estimate in_fit(const Setup& setup, const stats::Estimate& probability) {
  if (!setup.clock_hertz) return {};
  const double fit_per_event = fit_per_event_a_slice(setup, *setup.clock_hertz);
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

void add_estimate_columns(findings::Table& table, const findings::Column& column) {
  table.columns.push_back(column.with_interval(column.key + "_low", column.key + "_high"));
  table.columns.push_back(findings::Column{column.key + "_low", "Low"}.added_in(column.since));
  table.columns.push_back(findings::Column{column.key + "_high", "High"}.added_in(column.since));
}

void add_estimate_cells(std::vector<findings::Datum>& row, const stats::Estimate& estimate) {
  for (const auto& part : {estimate.value, estimate.low, estimate.high}) {
    row.push_back(findings::or_null(part));
  }
}

void describe_setup(const Setup& setup, findings::Findings& out) {
  const Netlist& netlist = setup.netlist();
  const std::uint64_t cells = setup.sites().count();
  const CellCounts counts = count_cells(setup);
  const std::uint64_t flip_flops = counts.flip_flops;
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

  const auto add = [&](std::string_view key, Datum value) {
    fields.set(key, std::move(value), findings::Release::second);
  };
  add("latches", counts.latches);
  add("targeted.gates", counts.targeted_gates);
  add("targeted.flip_flops", counts.targeted_flip_flops);
  add("hardened_cells", std::uint64_t{setup.sites().tripled_cells()});
  add("added_area",
      setup.design->total_area > 0 ? Datum(counts.added_area / setup.design->total_area) : Datum());
  add("passed_over.cells", netlist.passed_over_cells);
  add("passed_over.supply_pins", netlist.supply_pins);
  if (const std::optional<DumpReading>& dump = setup.stimulus.dump) {
    add("dump.scope", dump->scope);
    add("dump.checked_signals", dump->checked_signals);
  }
}

findings::Table golden_table(const Setup& setup) {
  const Netlist& netlist = setup.netlist();
  const kernels::circuit::Program program =
      probing_program(netlist, netlist.nets_of(netlist.outputs), setup.stimulus.timing);
  const auto rows = input_rows(setup.stimulus, program.inputs, setup.golden_cycles);
  kernels::circuit::ScalarRun run(program);
  findings::Table table{"golden",
                        "Fault-free run",
                        {{"cycle", "Cycle"}, {"inputs", "Inputs"}, {"outputs", "Outputs"}}};
  for (std::uint64_t cycle = 0; cycle < setup.golden_cycles; ++cycle) {
    run.step(*rows, cycle);
    std::string inputs, outputs;
    for (std::size_t i = 0; i < netlist.inputs.size(); ++i)
      inputs += rows->get(cycle, i) ? '1' : '0';
    for (std::size_t i = 0; i < netlist.outputs.size(); ++i) outputs += run.checked(i) ? '1' : '0';
    table.rows.push_back({cycle, inputs, outputs});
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
  model::set_estimate(fields, "fit", in_fit(setup, failure));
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
