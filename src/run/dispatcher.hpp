#pragma once

#include <deque>
#include <utility>
#include <vector>

#include "run/messages.hpp"

namespace upsetmc::run {

/// Decides which rank does which blocks. Work goes out whole cases at a time, in order; once none
/// is left, a rank that runs dry gets half of a busy rank's. So the balance does not rest on the
/// cost forecasts being right.
class Dispatcher {
 public:
  Dispatcher(int ranks, int threads);

  /// Work that is added during the run goes first, so that few cases are open at once.
  void add(const std::vector<Lease>& leases);
  void hear(int rank, const Report& report);
  /// Takes back all that a rank holds, and gives it no more until it is heard to need some. Its
  /// count of grants starts again.
  void write_off(int rank);
  /// The orders that should go out now, each with its rank.
  std::vector<std::pair<int, Order>> orders();

 private:
  struct Rank {
    Need need = Need::now;
    std::uint64_t grants = 0;
    double last_grant_seconds = 0;
    bool asked_to_share = false;
    bool can_share = false;
    std::vector<Lease> held;  ///< Granted, and neither reported nor handed back.
  };

  Order grant(Rank& rank, std::size_t ranks_waiting);
  void ask_to_share(std::size_t idle_ranks, std::vector<std::pair<int, Order>>& orders);

  std::vector<Rank> ranks_;
  int threads_;
  std::deque<Lease> unassigned_;
  double unassigned_seconds_ = 0;
};

}  // namespace upsetmc::run
