#pragma once

#include "run/dispatcher.hpp"
#include "run/mpi_world.hpp"
#include "run/progress.hpp"
#include "run/result_file.hpp"
#include "run/thread_team.hpp"

namespace upsetmc::run {

/// Rank 0's main loop: it hands out work, takes in results, saves checkpoints and decides when to
/// stop.
class Coordinator {
 public:
  Coordinator(MpiWorld& world, ResultFile& result_file, const model::Plan& plan,
              const Options& options, int threads);

  /// Every rank has been released by the time this returns or throws.
  Outcome run();

 private:
  void lead();
  void release_ranks();
  void tell(int rank, const Order& order);
  void tell_all(Order::Kind kind);
  /// Handles at most one report from the other ranks and one from this one. False if none came.
  bool listen();
  void take(int rank, const Report& report);
  void dispatch();
  void keep_checkpoints();
  void show_progress();
  bool must_stop() const;

  MpiWorld& world_;
  ResultFile& result_file_;
  const Options& options_;
  ThreadTeam team_;
  Dispatcher dispatcher_;
  std::optional<Progress> progress_;
  bool may_end_early_;
  double started_;
  double next_checkpoint_;
  double save_seconds_ = 0;
  std::optional<int> flushes_awaited_;
  bool unsaved_results_ = false;
  bool releasing_ = false;
  int ranks_released_ = 0;
  bool rank_signalled_ = false;
  Failure failure_;
};

}  // namespace upsetmc::run
