#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "kernels/memory/runs.hpp"
#include "kernels/memory/skip.hpp"

namespace upsetmc::kernels::memory {

/// The streams of SparseEngine for one memory, to which it refers.
struct SparsePlan {
  /// Runs of one length in one region. Most are *plain*: they are known to end in a failure by as
  /// few errors as it takes. The bursts of the others are drawn and played out.
  struct Source {
    std::size_t region = 0;
    RunStream runs;
    double played_share = 0;
    std::optional<Hits> shapes;  ///< Of the hits that are played out.
    /// In its place where a single burst is played out: each length's share, as in Memory.
    std::vector<double> lengths;
  };

  /// Whether every row forgets its past, within a time that the profile's length does not dwarf.
  static bool suits(const Memory& memory);
  explicit SparsePlan(const Memory& memory);

  std::vector<Source> sources;  ///< The densest first.
  double crowded_rate = 0;      ///< For each hour of exposure.
};

/// The skip engine on vectors, for a memory whose rows are seldom struck. SkipEngine's candidates
/// split into two independent streams. The few *crowded* ones have another strike on their row
/// nearby, and a trial is handed to SkipEngine at its first. Any other is fatal or not by its own
/// hits alone, so those are drawn as runs, and the first fatal one ends the trial.
class SparseEngine {
 public:
  /// The work so far, which does not depend on the machine.
  struct Work {
    std::uint64_t candidates = 0;
    std::uint64_t played_hits = 0;
    std::uint64_t skip_steps = 0;
  };
  /// The failures of the latest batch.
  struct Failures {
    /// Entry 2 r counts the plain ones of region r by the mission time, and the next the later
    /// ones.
    std::vector<std::uint64_t> plain;
    std::vector<Ending> others;
  };

  SparseEngine(const Memory& memory, const SparsePlan& plan, Decoders& decoders,
               const StreamKey& key, double horizon, StopToken stop);

  /// At most run_batch lifetimes.
  const Failures& fill(std::span<double> hours, double mission);

  const Work& work() const { return work_; }
  /// Makes fill() throw Interrupted soon after either kind of work passes `steps`.
  void limit_steps(std::uint64_t steps) { step_limit_ = steps; }

 private:
  static constexpr std::uint32_t not_plain = ~std::uint32_t{0};

  void search(const SparsePlan::Source& source, std::span<double> hours);
  Row::Damage play_burst(const SparsePlan::Source& source);
  Row::Damage play_run(const SparsePlan::Source& source, std::size_t found);
  std::optional<Ending> hand_over(double exposure, double limit);

  const Memory& memory_;
  const SparsePlan& plan_;
  Decoders& decoders_;
  StreamKey key_;
  double horizon_;
  StopToken stop_;
  Stream stream_;
  Draws draws_;
  /// Exponential variates that run down over the runs that are found, and over the trials' lives.
  double until_played_;
  double until_crowded_;
  std::optional<SkipEngine> skip_;
  Row row_;
  Work work_;
  std::uint64_t step_limit_ = ~std::uint64_t{0};
  Failures failures_;
  RunSearch search_;
  /// For each trial, the region of its plain failure; or else not_plain, and its ending.
  std::array<std::uint32_t, run_batch> plain_in_;
  std::vector<Ending> endings_;
};

}  // namespace upsetmc::kernels::memory
