#pragma once

#include <set>

#include "run/dispatcher.hpp"
#include "run/mpi_world.hpp"
#include "run/progress.hpp"
#include "run/result_file.hpp"
#include "run/roll_call.hpp"
#include "run/thread_team.hpp"

namespace upsetmc::run {

/// Rank 0's main loop: it hands out work, takes in results, saves checkpoints and decides when to
/// stop. It never depends on an answer from another rank.
class Coordinator {
 public:
  Coordinator(MpiWorld& world, ResultFile& result_file, const model::Plan& plan,
              const Options& options, int threads);

  /// Every rank has been released or given up by the time this returns or throws.
  Outcome run();

 private:
  void lead();
  void release_ranks();
  /// Until each rank that is not silent has answered the stop, or none has spoken for a while.
  void await_release(double quiet_seconds, double until);
  void tell(int rank, const Order& order);
  /// Handles at most one report from the other ranks and one from this one. If none came, it waits
  /// a little and returns false.
  bool listen();
  void take(int rank, const Report& report);
  void dispatch();
  void call_the_roll();
  void keep_checkpoints();
  void save_checkpoint();
  void show_progress();
  bool must_stop() const;
  /// How long before the deadline the run stops, apart from the time that saving takes.
  double margin_seconds(double deadline) const;
  bool failed() const { return failure_.kind != Failure::Kind::none; }

  MpiWorld& world_;
  ResultFile& result_file_;
  const Options& options_;
  ThreadTeam team_;
  Dispatcher dispatcher_;
  RollCall roll_call_;
  std::optional<Progress> progress_;
  bool may_end_early_;
  double started_;
  double next_checkpoint_;
  double save_seconds_ = 0;
  /// While a checkpoint is being gathered: when to save without the rest, on the roll call's clock.
  std::optional<double> gather_until_;
  std::set<int> flushes_awaited_;
  std::set<int> flushes_owed_;  ///< Awaited, or too late for an earlier checkpoint.
  std::set<int> unreleased_;
  bool unsaved_results_ = false;
  bool releasing_ = false;
  bool rank_signalled_ = false;
  Failure failure_;
};

}  // namespace upsetmc::run
