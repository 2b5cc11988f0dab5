#pragma once

#include <vector>

namespace upsetmc::run {

/// Finds the ranks that have fallen silent. Its clock runs only while rank 0 waits with nothing to
/// read, so a slow disk, a backlog or the suspension of the whole job is never held against a rank.
class RollCall {
 public:
  RollCall(int ranks, double timeout_seconds);

  /// Rank 0 has just waited this long in vain.
  void waited(double seconds);
  double seconds_waited() const { return clock_; }
  void heard(int rank);

  struct Due {
    std::vector<int> to_call;  ///< Quiet for a while, and not yet asked to speak.
    std::vector<int> fell_silent;
  };
  Due take_due();
  /// From when it falls silent until it is readmitted, whatever is heard from it meanwhile.
  bool silent(int rank) const { return ranks_.at(static_cast<std::size_t>(rank)).silent; }
  int silent_count() const { return silent_count_; }
  void readmit(int rank);

 private:
  struct Rank {
    double last_heard = 0;
    bool called = false;
    bool silent = false;
  };

  std::vector<Rank> ranks_;
  double timeout_;
  double clock_ = 0;
  double next_look_ = 0;
  int silent_count_ = 0;
};

}  // namespace upsetmc::run
