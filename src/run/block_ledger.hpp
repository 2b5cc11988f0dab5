#pragma once

#include <map>
#include <optional>
#include <vector>

#include "models/interface/plan.hpp"
#include "run/messages.hpp"
#include "run/shard.hpp"
#include "store/reader.hpp"
#include "store/writer.hpp"

namespace upsetmc::run {

/// Rank 0's account of every case: what is done and what is left. A case's tally is in memory only
/// while the case is under way; once finished it goes to the file.
class BlockLedger {
 public:
  /// `earlier` is the file being resumed, if any. All arguments must outlive the ledger.
  BlockLedger(const model::Plan& plan, Shard shard, const store::Reader* earlier);

  /// The blocks that became wanted since the last call.
  std::vector<Lease> take_new_work() { return std::exchange(new_work_, {}); }
  void enter(const CaseResult& result, store::Writer& writer);
  /// Writes the unfinished cases that changed since they were last written.
  void write_unfinished(store::Writer& writer);

  bool finished() const { return unfinished_ == 0; }
  bool made_progress() const { return made_progress_; }
  /// Forecast seconds of one core, for this run's work; with `run.precision`, up to the cap.
  double cost() const { return cost_; }
  double cost_entered() const { return cost_entered_; }
  /// The case with the largest forecast.
  std::size_t costliest_case() const { return costliest_; }

 private:
  struct Account {
    store::CaseMethod method;
    double seconds_per_block = 0;
    store::BlockRange share;   ///< All that this run could be asked to do.
    std::uint64_t target = 0;  ///< Blocks are wanted up to here, for now.
    bool redo_short_block = false;
  };
  struct OpenCase {
    store::StoredCase stored;
    bool changed = false;
  };

  void open_account(std::size_t index);
  OpenCase& open_case(std::size_t index);
  /// Asks for the next blocks of a case that has none in progress. False if it is finished.
  bool want_more(std::size_t index, const store::BlockSet& done);
  double cost_left(std::size_t index, const store::BlockSet& done) const;

  const model::Plan& plan_;
  Shard shard_;
  const store::Reader* earlier_;
  std::vector<Account> accounts_;
  std::map<std::size_t, OpenCase> open_;
  std::vector<Lease> new_work_;
  std::size_t unfinished_ = 0;
  std::size_t costliest_ = 0;
  double largest_cost_ = 0;
  double cost_ = 0;
  double cost_entered_ = 0;
  bool made_progress_ = false;
};

}  // namespace upsetmc::run
