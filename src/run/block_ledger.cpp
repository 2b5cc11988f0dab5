#include "run/block_ledger.hpp"

#include <algorithm>
#include <stdexcept>

#include "models/interface/blocks.hpp"
#include "models/interface/precision.hpp"

namespace upsetmc::run {

BlockLedger::BlockLedger(const model::Plan& plan, Shard shard, const store::Reader* earlier)
    : plan_(plan), shard_(shard), earlier_(earlier), accounts_(plan.cases().size()) {
  for (std::size_t index = 0; index < accounts_.size(); ++index) open_account(index);
}

void BlockLedger::open_account(std::size_t index) {
  const model::PlannedCase& planned = plan_.cases()[index];
  const auto simulation = planned.model->simulation();
  if (!simulation) return;
  Account& account = accounts_[index];
  account.method = {simulation->engine, simulation->block_trials, plan_.model_kind().lifetimes};
  store::BlockSet done;
  if (auto progress = earlier_ != nullptr ? earlier_->progress(index) : std::nullopt) {
    // The file's block size stands, even if this version would choose another.
    const std::uint64_t size = account.method.block_trials = progress->method.block_trials;
    done = std::move(progress->done);
    const std::uint64_t in_short_block = progress->trials % size;
    account.redo_short_block =
        in_short_block > 0 && (done.end() - 1) * size + in_short_block < planned.settings.trials;
    if (account.redo_short_block) done.remove_last_block();
  }
  const std::uint64_t size = account.method.block_trials;
  const auto trials_a_block = static_cast<double>(std::min(size, planned.settings.trials));
  account.seconds_per_block =
      std::clamp(simulation->seconds_per_trial * trials_a_block, 1e-6, 1e200);
  account.share = shard_.part_of(model::block_count(planned.settings.trials, size), index);
  if (!want_more(index, done)) return;
  ++unfinished_;
  const double cost = cost_left(index, done);
  cost_ += cost;
  if (cost > largest_cost_) std::tie(largest_cost_, costliest_) = std::pair(cost, index);
}

double BlockLedger::cost_left(std::size_t index, const store::BlockSet& done) const {
  const Account& account = accounts_[index];
  return static_cast<double>(account.share.size() - done.size()) * account.seconds_per_block;
}

BlockLedger::OpenCase& BlockLedger::open_case(std::size_t index) {
  const auto [entry, added] = open_.try_emplace(index);
  store::StoredCase& stored = entry->second.stored;
  if (added) {
    stored.state.tally = model::empty_tally(plan_.cases()[index].settings);
    if (auto earlier = earlier_ != nullptr ? earlier_->read(index) : std::nullopt) {
      stored = std::move(*earlier);
    }
    stored.method = accounts_[index].method;
    if (accounts_[index].redo_short_block) stored.state.remove_short_block();
  }
  return entry->second;
}

bool BlockLedger::want_more(std::size_t index, const store::BlockSet& done) {
  const model::RunSettings& settings = plan_.cases()[index].settings;
  Account& account = accounts_[index];
  const std::uint64_t size = account.method.block_trials;
  account.target = account.share.end;
  if (settings.precision && done.size() < account.share.size()) {
    std::uint64_t judged = model::next_judgement(done.end(), size);
    if (done.size() == judged) {
      const bool was_open = open_.contains(index);
      const bool met =
          model::precision_met(plan_.model_kind(), settings, open_case(index).stored.state.tally);
      if (!was_open) open_.erase(index);
      if (met) return false;
      judged = model::next_judgement(judged + 1, size);
    }
    account.target = std::min(account.target, judged);
  }
  const auto gaps = done.missing({account.share.begin, account.target});
  for (const store::BlockRange& gap : gaps) {
    new_work_.push_back({index, size, gap, account.seconds_per_block});
  }
  return !gaps.empty();
}

void BlockLedger::enter(const CaseResult& result, store::Writer& writer) {
  const std::size_t index = result.case_index;
  const Account& account = accounts_.at(index);
  OpenCase& open = open_case(index);
  store::CaseState& state = open.stored.state;
  if (!state.add(result.state)) throw std::logic_error("a block was reported twice");
  open.changed = made_progress_ = true;
  cost_entered_ += static_cast<double>(result.state.done.size()) * account.seconds_per_block;
  if (state.done.size() < account.target - account.share.begin || want_more(index, state.done)) {
    return;
  }
  cost_ -= cost_left(index, state.done);
  writer.write(index, plan_.cases()[index].name, open.stored);
  open_.erase(index);
  --unfinished_;
}

void BlockLedger::write_unfinished(store::Writer& writer) {
  for (auto& [index, open] : open_) {
    if (!std::exchange(open.changed, false)) continue;
    writer.write(index, plan_.cases()[index].name, open.stored);
  }
}

}  // namespace upsetmc::run
