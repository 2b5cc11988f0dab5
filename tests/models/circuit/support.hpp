#pragma once

#include <random>
#include <string>
#include <vector>

#include "models/circuit/case.hpp"
#include "support/studies.hpp"

namespace upsetmc::circuit::test {

/// A study of the netlist "n", with further keys of `[circuit]`. The files "cells.lib" and, if it
/// is given, "stimulus" are at hand.
struct Bench {
  std::string netlist;
  std::string keys = "gate_failure_rate = 0.01";
  std::string stimulus;
  std::vector<std::string> overrides;

  model::Plan plan() const;
  std::string refusal() const;
};

inline const Setup& setup_of(const model::Plan& plan, std::size_t index = 0) {
  return dynamic_cast<const CircuitCase&>(*plan.cases()[index].model).setup();
}

/// The findings of the first case, simulated.
findings::Findings run(const Bench& bench);
double field(const findings::Findings& findings, const std::string& key);
/// The fault-free outputs in each cycle of the bench's stimulus, with spaces between them.
std::string golden_outputs(Bench bench);

/// BLIF with covers, latches and every usable cell of "cells.lib", rich in buffers and inverters.
/// If it is `clocked_freely`, it has latches and clock gates too, and any net may be a clock.
std::string random_netlist(std::mt19937_64& random, std::size_t cells, bool clocked_freely = false);

/// The chance that a chi-square variate with `freedom` degrees exceeds `statistic`.
double chi_square_p_value(double statistic, double freedom);

}  // namespace upsetmc::circuit::test
