#pragma once

#include <optional>

#include "run/block_ledger.hpp"
#include "run/run.hpp"

namespace upsetmc::run {

/// Rank 0's hold on the result file during a run: it checks what is being resumed, takes in the
/// ranks' results and saves them.
class ResultFile {
 public:
  /// Throws for anything that can be known to fail before simulating.
  ResultFile(const model::Plan& plan, const Options& options, int ranks, int threads);

  /// True if the file already held all the trials.
  bool nothing_to_do() const { return !writer_; }
  BlockLedger& ledger() { return ledger_; }
  void enter(const Report& report);
  /// Counts one message from a rank, for the file's record of the traffic.
  void count_message(int rank, std::size_t bytes);
  void save();
  /// Saves, and makes ready for the next save, so that a stop need not wait for the copy.
  void checkpoint();

 private:
  const Options& options_;
  store::Destination destination_;
  std::optional<store::Reader> earlier_;
  BlockLedger ledger_;
  store::Header header_;
  std::optional<store::Writer> writer_;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> traffic_;
  double wall_clock_origin_;
};

}  // namespace upsetmc::run
