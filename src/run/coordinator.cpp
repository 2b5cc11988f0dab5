#include "run/coordinator.hpp"

#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "run/clock.hpp"
#include "run/signals.hpp"

namespace upsetmc::run {

Coordinator::Coordinator(MpiWorld& world, ResultFile& result_file, const model::Plan& plan,
                         const Options& options, int threads)
    : world_(world),
      result_file_(result_file),
      options_(options),
      team_(plan.cases(), threads),
      dispatcher_(world.size(), threads),
      progress_(std::in_place, std::cerr, isatty(STDERR_FILENO) != 0 && !launcher_rank()),
      may_end_early_(plan.cases().front().settings.precision.has_value()),
      started_(now_seconds()),
      next_checkpoint_(started_ + options.checkpoint_seconds) {}

Outcome Coordinator::run() {
  try {
    lead();
  } catch (const std::exception&) {
    failure_ = Failure::from_current_exception();
  }
  progress_.reset();
  release_ranks();
  failure_.raise();
  const BlockLedger& ledger = result_file_.ledger();
  if (!ledger.finished() && !ledger.made_progress()) {
    throw RunError(
        "stopped before any block of trials was finished, so there was no progress to save; allow "
        "more time, or use a faster engine");
  }
  result_file_.save();
  return ledger.finished() ? Outcome::finished : Outcome::stopped;
}

void Coordinator::lead() {
  dispatch();
  while (!result_file_.ledger().finished() && !must_stop()) {
    // MPI cannot wake a sleeping thread, so with other ranks the naps must be short.
    if (!listen()) team_.wait(world_.size() == 1 ? 0.02 : team_.idle() ? 0.0002 : 0.002);
    keep_checkpoints();
    show_progress();
  }
}

void Coordinator::release_ranks() {
  releasing_ = true;
  tell_all(Order::Kind::stop);
  while (ranks_released_ < world_.size()) {
    if (!listen()) usleep(100);
  }
}

bool Coordinator::must_stop() const {
  if (StopSignals::received() || rank_signalled_ || failure_.kind != Failure::Kind::none) {
    return true;
  }
  if (!options_.deadline) return false;
  const double allowed = *options_.deadline - started_;
  const double to_save = std::min(1.0, allowed / 10) + 2 * save_seconds_;
  return now_seconds() >= *options_.deadline - to_save;
}

void Coordinator::tell(int rank, const Order& order) {
  if (rank == 0) {
    team_.obey(order);
  } else {
    world_.send(rank, encode(order));
  }
}

void Coordinator::tell_all(Order::Kind kind) {
  for (int rank = 0; rank < world_.size(); ++rank) tell(rank, {kind, {}});
}

bool Coordinator::listen() {
  const auto own = team_.report();
  if (own) take(0, *own);
  const auto message = world_.poll();
  if (message) {
    result_file_.count_message(message->from, message->bytes.size());
    take(message->from, decode<Report>(message->bytes));
  }
  return own || message;
}

void Coordinator::take(int rank, const Report& report) {
  ranks_released_ += report.answers_stop ? 1 : 0;
  if (report.answers_flush && flushes_awaited_) --*flushes_awaited_;
  rank_signalled_ |= report.signalled;
  if (failure_.kind == Failure::Kind::none) failure_ = report.failure;
  if (failure_.kind != Failure::Kind::none) return;
  try {
    // Work goes out before results are written, so that no rank waits for the disk.
    if (!report.signalled) dispatcher_.hear(rank, report);
    dispatch();
    if (report.results.empty()) return;
    result_file_.enter(report);
    unsaved_results_ = true;
    dispatch();
  } catch (const std::exception&) {
    failure_ = Failure::from_current_exception();
  }
}

void Coordinator::dispatch() {
  if (releasing_) return;
  dispatcher_.add(result_file_.ledger().take_new_work());
  for (const auto& [rank, order] : dispatcher_.orders()) tell(rank, order);
}

void Coordinator::keep_checkpoints() {
  const double now = now_seconds();
  if (!flushes_awaited_ && now >= next_checkpoint_) {
    flushes_awaited_ = world_.size();
    next_checkpoint_ = now + options_.checkpoint_seconds;
    tell_all(Order::Kind::flush);
  }
  if (flushes_awaited_ != 0 || failure_.kind != Failure::Kind::none) return;
  flushes_awaited_.reset();
  if (!std::exchange(unsaved_results_, false)) return;
  result_file_.checkpoint();
  save_seconds_ = now_seconds() - now;
  // Saving may take a fifth of the time at most, however short the interval and large the file.
  next_checkpoint_ = std::max(next_checkpoint_, now + 5 * save_seconds_);
}

void Coordinator::show_progress() {
  const double elapsed = now_seconds() - started_;
  if (!progress_->due(elapsed)) return;
  // The other ranks report only when they must, so their progress is judged from this one's.
  const BlockLedger& ledger = result_file_.ledger();
  const double done = std::max(ledger.cost_entered(), team_.cost_done() * world_.size());
  progress_->show(elapsed, std::min(0.999, done / ledger.cost()), may_end_early_);
}

}  // namespace upsetmc::run
