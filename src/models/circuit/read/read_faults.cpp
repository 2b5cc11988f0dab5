#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/text.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {
namespace {

using kernels::circuit::StrikeLaw;
using kernels::circuit::Target;
using study::Dimension;

enum class Weighting { unit, area, area_share };

/// Weights of 1 for the targets.
Exposure choose_targets(const std::vector<bool>& chosen, CellChoice::Kind kind) {
  Exposure exposure{{chosen.begin(), chosen.end()}, chosen};
  if (kind == CellChoice::Kind::gates || kind == CellChoice::Kind::flip_flops) {
    exposure.voters.assign(chosen.size(), kind == CellChoice::Kind::gates);
  }
  return exposure;
}

/// Sets the area of a unit of weight and, unless the weighting is by unit, the weights.
void weigh(model::Input& input, const Design& design, Weighting weighting, Exposure& exposure) {
  const Netlist& netlist = design.netlist;
  double area = 0;
  double targets = 0;
  std::set<std::uint32_t> types;
  for (std::size_t cell = 0; cell < netlist.cells.size(); ++cell) {
    if (exposure.weights[cell] == 0) continue;
    area += design.areas[netlist.cells[cell].type];
    targets += 1;
    types.insert(netlist.cells[cell].type);
  }
  exposure.area_per_weight = weighting == Weighting::area ? design.reference_area : area / targets;
  if (weighting == Weighting::unit) return;
  if (area == 0) {
    throw InputError(netlist.source.origin(), "the library gives the target cells no area",
                     "add their areas, or set circuit.weighting = \"unit\"");
  }
  for (std::size_t cell = 0; cell < netlist.cells.size(); ++cell) {
    exposure.weights[cell] *= design.areas[netlist.cells[cell].type] / exposure.area_per_weight;
  }
  for (const std::uint32_t index : types) {
    const CellType& type = netlist.types[index];
    if (design.areas[index] == 0) {
      input.warn(netlist.source.origin(),
                 fmt::format("{} has no area, so it is never hit", in_quotes(type.name)));
    } else if (design.has_library && !type.from_library) {
      input.warn(netlist.source.origin(),
                 "cells that are not from the library get the built-in areas, scaled to its NAND2");
    }
  }
}

/// Hits per cycle on a unit of weight: flux × effective fraction × area / clock.
double rate_from_flux(const study::Table& table, const study::Value& flux, const Setup& setup) {
  if (setup.exposure->area_per_weight == 0) {
    flux.refuse("the library gives the target cells no area", "add their areas");
  }
  const study::Value unit_area = setup.design->has_library ? table.get("unit_area", "1 um^2")
                                                           : table.at("unit_area", "\"6 um^2\"");
  const double hours_per_cycle =
      hours_per_second / table.at("clock", "\"100 MHz\"").positive(Dimension::frequency);
  return flux.quantity(Dimension::flux) * table.get("effective_fraction", "1").probability() *
         unit_area.positive(Dimension::area) * setup.exposure->area_per_weight * hours_per_cycle;
}

/// Faults are drawn one after another until they differ, which needs weight left to draw from.
void refuse_crowded(const study::Value& faults, std::vector<Target> targets, const Setup& setup) {
  const double cycles = setup.law.sticks() ? 1 : static_cast<double>(setup.start_cycles.latency());
  const std::size_t heavy = std::min<std::size_t>(setup.law.faults, targets.size());
  std::partial_sort(targets.begin(), targets.begin() + static_cast<std::ptrdiff_t>(heavy),
                    targets.end(), [](Target a, Target b) { return a.weight > b.weight; });
  double to_place = setup.law.faults - 1;
  double left = 0;
  for (const Target& target : targets) {
    const double taken = std::min(to_place, cycles);
    to_place -= taken;
    left += target.weight * (cycles - taken);
  }
  if (left > 1e-4 * setup.dose.total_weight * cycles) return;
  faults.refuse(
      fmt::format("a slice has too few cells and cycles for {} different faults", setup.law.faults),
      setup.law.sticks() ? "ask for fewer" : "ask for fewer, or raise circuit.latency");
}

void add_rate_dose(const study::Value& source, const std::vector<Target>& targets, Setup& setup) {
  const auto cycles = static_cast<double>(setup.start_cycles.latency());
  double log_unhit = 0;
  double log_bias = 0;  // Of P(even) - P(odd), which is a product of factors 1 - 2p.
  bool negative_bias = false;
  for (const Target& target : targets) {
    const double chance = setup.law.rate * target.weight;
    // Written so as to refuse NaN too, and to let a weight of 1 pass through its own rounding.
    if (!(chance <= 1 + 1e-12)) {
      source.refuse(fmt::format("a cell of weight {} would be hit with probability {}",
                                readable_number(target.weight), readable_number(chance)),
                    "lower it until rate × weight is at most 1");
    }
    const double hit = std::min(chance, 1.0);
    const double effect = hit * (target.gate ? setup.law.latching : 1);
    log_unhit += std::log1p(-hit);
    log_bias += std::log1p(-2 * std::min(effect, 1 - effect));
    negative_bias = negative_bias != (effect > 0.5 && setup.start_cycles.latency() % 2 == 1);
  }
  Dose& dose = setup.dose;
  dose.expected_faults = setup.law.rate * dose.total_weight * cycles;
  dose.any_hit = std::abs(std::expm1(log_unhit * cycles));
  dose.odd_hits = std::abs(std::expm1(log_bias * cycles)) / 2;
  if (negative_bias) dose.odd_hits = 1 - dose.odd_hits;
  if (setup.law.rate > 0 && dose.expected_faults < 1e-200) {
    source.refuse("gives fewer than 1e-200 faults a slice", "raise it, or write 0");
  }
}

StrikeLaw::Kind choose_engine(const study::Value& engine, const Dose& dose) {
  // Below this nearly every plain slice would be spent on no fault at all.
  constexpr double rare = 0.01;
  const std::size_t choice = engine.choice({"auto", "direct", "conditional"});
  const bool conditional = choice == 2 || (choice == 0 && dose.any_hit < rare);
  return conditional && dose.any_hit > 0 ? StrikeLaw::Kind::at_least_one
                                         : StrikeLaw::Kind::independent;
}

}  // namespace

std::shared_ptr<const Exposure> read_exposure(model::Input& input, const study::Table& table,
                                              const Design& design) {
  const std::size_t weighting = table.get("weighting", table.find("flux") ? "area" : "unit")
                                    .choice({"unit", "area", "area-share"});
  const study::Value targets = table.get("targets", "all");
  const CellChoice choice(targets);
  const std::string key = fmt::format("exposure {} {}", weighting, choice.key);
  return input.cached<Exposure>(design.key + " " + key, [&] {
    Exposure exposure = choose_targets(choice.cells(input, targets, design.netlist), choice.kind);
    exposure.key = key;
    weigh(input, design, static_cast<Weighting>(weighting), exposure);
    return exposure;
  });
}

void read_faults(model::Input& input, const study::Table& table, Setup& setup) {
  std::vector<Target> targets = setup.targets();
  for (const Target& target : targets) setup.dose.total_weight += target.weight;

  if (const std::optional<study::Value> faults = table.find("faults")) {
    setup.law.kind = StrikeLaw::Kind::exactly;
    setup.law.faults = static_cast<std::uint32_t>(faults->count(1, 1000));
    setup.dose.expected_faults = setup.law.faults;
    setup.dose.any_hit = 1;
    refuse_crowded(*faults, std::move(targets), setup);
    return;
  }
  const std::optional<study::Value> flux = table.find("flux");
  const std::optional<study::Value> rate = table.find("gate_failure_rate");
  if (flux && rate)
    flux->refuse("circuit.gate_failure_rate sets the rate too", "keep one of the two");
  if (!flux && !rate) {
    table.value().refuse(
        "there are no faults to inject",
        "set circuit.gate_failure_rate = 1e-4, circuit.faults = 1 or circuit.flux");
  }
  setup.law.rate = flux ? rate_from_flux(table, *flux, setup) : rate->probability();
  if (const std::optional<study::Value> clock = table.find("clock")) {
    setup.clock_hertz = clock->positive(Dimension::frequency);
  }
  add_rate_dose(flux ? *flux : *rate, targets, setup);
  setup.law.kind = choose_engine(input.run().get("engine", "auto"), setup.dose);
}

}  // namespace upsetmc::circuit
