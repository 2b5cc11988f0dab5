#pragma once

#include <memory>
#include <optional>
#include <string>

namespace upsetmc::run {

/// This process's rank by its launcher's environment, without starting MPI. Nothing if it was
/// started by hand.
std::optional<int> launcher_rank();

/// The ranks of a run. MPI is started only under a launcher, since on its own it takes half a
/// second. Use it from the main thread.
class MpiWorld {
 public:
  MpiWorld();
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;
  ~MpiWorld();

  int rank() const { return rank_; }
  int size() const { return size_; }
  /// The cores that this rank may use, less those that belong to its neighbours on the node.
  int own_cores() const { return own_cores_; }

  /// Every rank gets rank 0's bytes.
  std::string broadcast(std::string bytes) const;

  struct Message {
    int from = 0;
    std::string bytes;
  };
  /// Does not wait; poll() carries the message on.
  void send(int to, std::string bytes);
  std::optional<Message> poll();
  bool sending() const;

  /// Ends every rank at once, for a failure that the messages cannot carry.
  [[noreturn]] void abort(int status) const;

 private:
  struct Outbox;

  std::unique_ptr<Outbox> outbox_;  ///< Null without MPI.
  int rank_ = 0;
  int size_ = 1;
  int own_cores_ = 1;
};

}  // namespace upsetmc::run
