#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kernels/circuit/slices.hpp"
#include "models/circuit/compile/logic.hpp"

namespace upsetmc::circuit {

/// A netlist with the areas of its cell types. Each part of a Setup has a key that differs
/// whenever the part does, by which the cases of a sweep share it.
struct Design {
  std::string key;
  Netlist netlist;
  bool has_library = false;
  std::vector<double> areas;  ///< By type, in one unit.
  double reference_area = 0;  ///< What has weight 1 under weighting by area.
  double total_area = 0;
  double operands = 0;  ///< That the cells' functions read in a cycle.
};

/// Which cells can be hit, and how often.
struct Exposure {
  std::vector<double> weights;  ///< By cell; 0 for one that is not a target.
  std::vector<bool> voters;     ///< By cell, whether its voter would be a target.
  std::string key;
  double area_per_weight = 0;
};

struct Observation {
  std::string key;
  std::vector<Wire> nets;                 ///< Compared in every cycle.
  std::vector<std::uint32_t> flip_flops;  ///< Compared at the end; counted among the flip-flops.
  std::vector<Wire> alarms;
};

/// Which cells are tripled.
struct Hardening {
  std::string key;
  Sites sites;
};

/// How a dump was read, and how far it could be checked.
struct DumpReading {
  std::string scope;
  std::uint64_t checked_signals = 0;
  bool inputs_first = false;  ///< Inputs that changed at an edge were taken to change before it.
  bool differs = false;
};

struct Stimulus {
  std::string key;
  std::uint64_t cycles = 0;
  std::shared_ptr<const kernels::circuit::BitMatrix> recorded;  ///< Null for random stimulus.
  kernels::StreamKey stream;                                    ///< Of random stimulus.
  std::vector<std::pair<std::size_t, double>> biases;  ///< Inputs, with their chance of being 1.
  Timing timing;
  std::optional<DumpReading> dump;
};

/// What a slice is exposed to, from the rate and the weights alone.
struct Dose {
  double total_weight = 0;
  double expected_faults = 0;
  double any_hit = 0;   ///< The probability of at least one hit.
  double odd_hits = 0;  ///< And of an odd number that take effect.
};

class BaselineCache;

/// One case.
struct Setup {
  std::shared_ptr<const Design> design;
  std::shared_ptr<const Exposure> exposure;
  std::shared_ptr<const Observation> observation;
  Stimulus stimulus;
  kernels::circuit::StartCycles start_cycles;
  std::shared_ptr<const Hardening> hardening;
  bool tripled = false;  ///< Every cell is, by `tmr`.
  double voter_area = 0.317;
  /// With `harden_top`: the flip-flops from the most vulnerable down, and how many are tripled.
  std::shared_ptr<const std::vector<std::uint32_t>> ranked_flip_flops;
  std::uint64_t hardened_top = 0;
  kernels::circuit::StrikeLaw law;
  Dose dose;
  std::optional<double> clock_hertz;
  std::uint64_t ranked_cells = 0;
  std::uint64_t golden_cycles = 0;
  std::shared_ptr<const BaselineCache> baselines;

  const Netlist& netlist() const { return design->netlist; }
  const Sites& sites() const { return hardening->sites; }
  Lowering lowering() const {
    return {netlist(),           sites(),         observation->nets,
            observation->alarms, stimulus.timing, law.sticks()};
  }
  /// Differs whenever the compiled circuit or its golden run does.
  std::string baseline_key() const;
  /// That the cells' functions read in a cycle, roughly, with their copies and voters.
  double operands() const;
  /// What tripling a cell adds, in the unit of the design's areas.
  double area_to_harden(std::size_t cell) const;
  /// By site.
  std::vector<kernels::circuit::Target> targets() const;
  /// The share of all slices that the simulated ones stand for.
  double sampled_share() const {
    return law.kind == kernels::circuit::StrikeLaw::Kind::at_least_one ? dose.any_hit : 1;
  }
};

}  // namespace upsetmc::circuit
