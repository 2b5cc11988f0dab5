#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "kernels/circuit/evaluate.hpp"
#include "kernels/circuit/golden.hpp"
#include "kernels/circuit/replay.hpp"
#include "kernels/circuit/strikes.hpp"
#include "kernels/core/tally.hpp"

namespace upsetmc::kernels::circuit {

/// Where each count stands in Tally::counters. This is part of the file format.
struct Counters {
  static constexpr std::size_t visible = 0;
  static constexpr std::size_t latent = 1;
  static constexpr std::size_t masked = 2;
  static constexpr std::size_t hits = 3;

  std::size_t groups = 0;  ///< Of start cycles.
  std::size_t sites = 0;

  static std::size_t group_trials(std::size_t group) { return 4 + 2 * group; }
  static std::size_t group_failures(std::size_t group) { return group_trials(group) + 1; }
  /// The slices whose only hit was on this site, and those of them that failed.
  std::size_t site_trials(std::size_t site) const { return group_trials(groups + site); }
  std::size_t site_failures(std::size_t site) const { return site_trials(site) + 1; }

  // Only a circuit with alarms has the rest.

  /// The slices that raised an alarm, for the outcome `visible`, `latent` or `masked`.
  std::size_t detected(std::size_t outcome) const { return site_trials(sites) + outcome; }
  /// The site's failures that raised none.
  std::size_t site_undetected(std::size_t site) const { return detected(masked) + 1 + site; }
};

/// A flip-flop that is compared at the end of a slice.
struct WatchedState {
  std::uint32_t state = 0;
  /// It is then the first of three copies, which count by their majority.
  bool tripled = false;
};
using WatchedStates = std::vector<WatchedState>;

/// A circuit with its golden run: all that does not depend on the faults.
struct Baseline {
  static constexpr std::size_t usual_table_bytes = std::size_t{128} << 20U;

  Baseline(Program compiled, Golden golden, const StartCycles& slices, WatchedStates watched_states,
           std::size_t most_table_bytes = usual_table_bytes);

  Program program;
  StartCycles start_cycles;
  WatchedStates watched;
  bool has_alarms;
  Replay ports;
  Replay starts;
  Replay ends;
};

/// A circuit under faults.
struct Experiment {
  /// `by_site` has an entry for each of the program's sites; one of weight 0 is never hit.
  Experiment(std::shared_ptr<const Baseline> circuit, const std::vector<Target>& by_site,
             const StrikeLaw& law);

  std::shared_ptr<const Baseline> baseline;
  /// The site of each target. Unless the program has places they are in the order of the ops, so
  /// that hits need no sorting.
  std::vector<std::uint32_t> sites;
  TargetLine line;
};

/// Runs blocks of slices. Each thread needs its own copy.
class SliceRunner {
 public:
  explicit SliceRunner(std::shared_ptr<const Experiment> experiment);

  void operator()(const Block& block, Tally& tally);

 private:
  struct Flip {
    std::uint32_t slot;
    std::uint32_t lane;
  };

  struct Fault {
    const Place* place;
    std::uint32_t lane;
    bool level;  ///< That a stuck slot is held at.
  };

  void run_pass(std::uint64_t first_trial, Strikes& strikes, const StopToken& stop);
  /// Goes on for the cycles in which a late alarm still counts, and a wrong output does not.
  void run_tail(std::uint64_t first_trial, const StopToken& stop);
  /// Carries out the ops up to `end`, undoing the flips that last for one op.
  void advance(Cursor& cursor, std::uint32_t end, const StopToken& stop);
  /// Counts the hit, and returns its site.
  std::uint32_t record(const Hit& hit);
  /// Makes `hit` and the cycle's other hits the faults, and returns the first hit of a later cycle.
  Hit gather_faults(std::uint32_t cycle, Hit hit, Strikes& strikes);
  void run_cycle_with_faults(const StopToken& stop);
  /// Applies `hit` and the cycle's other hits, and returns the first hit of a later cycle.
  Hit run_cycle(std::uint32_t cycle, Hit hit, Strikes& strikes, const StopToken& stop);
  /// Adds the watched flip-flops to the failed trials, and returns those with any wrong flip-flop.
  Signal compare_states(std::uint64_t first_trial);
  void count_pass(std::uint64_t first_trial, std::size_t trials, const Signal& corrupted,
                  Tally& tally) const;
  void count_alarms(std::size_t trials, const Signal& corrupted, Tally& tally) const;

  std::shared_ptr<const Experiment> experiment_;
  std::vector<Signal> slots_;
  std::vector<Signal> wrong_states_;
  std::vector<Flip> to_restore_;
  std::vector<Fault> faults_;
  std::array<std::uint64_t, pass_trials> hits_{};
  std::array<std::uint32_t, pass_trials> last_site_{};
};

}  // namespace upsetmc::kernels::circuit
