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

  kernels::circuit::Counters counters() const {
    return {setup.start_cycles.groups(), setup.sites().count()};
  }
  /// The probability, over all slices, of what `count` of `trials` simulated ones showed.
  stats::Estimate probability(std::uint64_t count, std::uint64_t trials) const {
    return scaled(stats::proportion(count, trials, confidence), setup.sampled_share());
  }
};

/// The slices whose only hit was on one site.
struct SiteRecord {
  std::size_t site = 0;
  double weight = 0;
  std::uint64_t trials = 0;
  std::uint64_t failures = 0;
  std::uint64_t undetected = 0;  ///< Among the failures, where there are alarms.
  double score = 0;
};

/// The constant rate at which a slice would fail with this probability; empty without a clock.
stats::Estimate in_fit(const Setup& setup, const stats::Estimate& probability);
/// A column that people see with its interval, and the two that hold its ends as KEY_low and
/// KEY_high.
void add_estimate_columns(findings::Table& table, const findings::Column& column);
void add_estimate_cells(std::vector<findings::Datum>& row, const stats::Estimate& estimate);

/// What is known without simulating.
void describe_setup(const Setup& setup, findings::Findings& out);
/// The first cycles of the fault-free run.
findings::Table golden_table(const Setup& setup);

/// The failure probability, its FIT, and the split into masked, latent and visible.
void describe_outcomes(const Sample& sample, findings::Findings& out);
/// The four classes of a safety case, and the diagnostic coverage.
void describe_alarms(const Sample& sample, findings::Findings& out);
/// How the failure probability varies along the stimulus.
void describe_start_cycles(const Sample& sample, findings::Findings& out);
/// What the slices with a single fault say about each cell.
void describe_cells(const Sample& sample, findings::Findings& out);
/// The same for each instance of a module. The records are ranked.
void describe_modules(const Sample& sample, std::span<const SiteRecord> records,
                      findings::Findings& out);
/// What tripling the most vulnerable flip-flops should gain.
void forecast_hardening(const Sample& sample, std::span<const SiteRecord> records,
                        findings::Findings& out);

}  // namespace upsetmc::circuit
