#pragma once

#include "models/circuit/setup.hpp"
#include "results/findings/summary.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::circuit {

inline constexpr const char* failure_heading = "Failure probability";

/// "1 cycle", "20 cycles".
std::string counted(std::uint64_t count, std::string_view noun);
stats::Estimate scaled(stats::Estimate estimate, double factor);

/// A case with its simulated slices, of which there may be none yet.
struct Sample {
  const Setup& setup;
  const kernels::Tally& tally;
  double confidence;
  bool plots;

  kernels::circuit::Counters counters() const { return {setup.start_cycles.groups()}; }
  /// The probability, over all slices, of what `count` of `trials` simulated ones showed.
  stats::Estimate probability(std::uint64_t count, std::uint64_t trials) const {
    return scaled(stats::proportion(count, trials, confidence), setup.sampled_share());
  }
};

/// What is known without simulating.
void describe_setup(const Setup& setup, findings::Findings& out);
/// The first cycles of the fault-free run.
findings::Table golden_table(const Setup& setup);

/// The failure probability, its FIT, and the split into masked, latent and visible.
void describe_outcomes(const Sample& sample, findings::Findings& out);
/// How the failure probability varies along the stimulus.
void describe_start_cycles(const Sample& sample, findings::Findings& out);
/// What the slices with a single fault say about each cell.
void describe_cells(const Sample& sample, findings::Findings& out);

}  // namespace upsetmc::circuit
