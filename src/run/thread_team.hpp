#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <thread>

#include "models/interface/model_kind.hpp"
#include "run/messages.hpp"

namespace upsetmc::run {

/// One rank's OpenMP threads, working through the rank's leases. They run beside the main thread,
/// which stays free for messages, signals and the file.
class ThreadTeam {
 public:
  /// `cases` must outlive the team.
  ThreadTeam(std::span<const model::PlannedCase> cases, int threads);
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;
  ~ThreadTeam();

  /// Any order but `forget`, which is obeyed by replacing the team.
  void obey(const Order& order);
  /// What rank 0 should hear now, if anything. A case is reported when the rank has no more of it
  /// to do, so traffic follows the leases and not the trials.
  std::optional<Report> report();
  /// Returns early when there is something to report.
  void wait(double seconds);
  /// Whether a thread has nothing to do.
  bool idle();
  /// The forecast cost of the blocks done so far, in seconds.
  double cost_done();

 private:
  struct Job;
  /// A thread's own copy of a case's runner.
  struct ThreadRunner {
    std::optional<std::uint64_t> case_index;
    model::BlockRunner runner;
  };

  void work();
  Lease claim();
  store::CaseState simulate(const Lease& piece, Job& job, ThreadRunner& own);
  void hand_in(std::uint64_t case_index);
  void share();
  Need need() const;
  bool has_news() const;

  std::span<const model::PlannedCase> cases_;
  int threads_;
  double started_;
  std::atomic<bool> stopping_ = false;

  std::mutex guard_;  ///< Over the members below.
  std::condition_variable work_arrived_;
  std::condition_variable news_arrived_;
  std::deque<Lease> queue_;
  std::map<std::uint64_t, std::shared_ptr<Job>> jobs_;
  Report news_;
  Need need_told_ = Need::now;
  std::uint64_t grants_seen_ = 0;
  int idle_threads_ = 0;
  double cost_done_ = 0;

  std::thread launcher_;
};

}  // namespace upsetmc::run
