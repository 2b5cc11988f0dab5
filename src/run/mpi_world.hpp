#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "run/launcher.hpp"

namespace upsetmc::run {

/// The ranks of a run. MPI is started only among several tasks, since it takes half a second and
/// can start only once in a job step. Use it from the main thread.
class MpiWorld {
 public:
  /// Does not start MPI yet.
  explicit MpiWorld(const std::optional<Launcher>& launcher);
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;
  ~MpiWorld();

  /// Throws if the launcher's tasks cannot be joined.
  void start();

  bool launched() const { return launcher_.has_value(); }
  int rank() const { return rank_; }
  int size() const { return size_; }
  /// "MPI rank 3 on node17". Only rank 0 knows the hosts.
  std::string name_of(int rank) const;

  // Every rank must call these three, which wait for all.
  /// Every rank gets the bytes of rank `from`.
  std::string broadcast(std::string bytes, int from);
  std::optional<int> first_rank_where(bool condition) const;
  std::vector<int> sum_over_node(std::span<const int> counts) const;

  // Nothing below makes rank 0 wait for another rank, which may have stalled.
  /// Rank 0's one message to all the ranks, which wait for it in announcement(). If rank 0 leaves
  /// without one, they get an empty one.
  void announce(std::string bytes);
  std::string announcement();

  struct Message {
    int from = 0;
    std::string bytes;
  };
  /// poll() carries the message on.
  void send(int to, std::string bytes);
  std::optional<Message> poll();
  /// Whether a message is partly sent or received.
  bool transferring() const;

  /// Makes leave() end the other ranks by force, since one of them would never join in.
  void give_up_on_a_rank() { rank_lost_ = true; }
  /// Ends MPI, once all is saved and printed. The process is about to exit with `status`.
  void leave(int status);
  /// Ends every rank at once.
  [[noreturn]] void abort(int status) const;

 private:
  struct Transfers;

  void start_broadcast(std::string bytes);
  std::optional<Message> take_received();
  bool start_receiving();

  std::optional<Launcher> launcher_;
  std::unique_ptr<Transfers> transfers_;  ///< Null without MPI.
  std::vector<std::string> hosts_;
  int rank_ = 0;
  int size_ = 1;
  bool announced_ = false;
  bool rank_lost_ = false;
};

}  // namespace upsetmc::run
