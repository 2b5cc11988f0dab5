#include "run/coordinator.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <limits>

#include "base/text.hpp"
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
      roll_call_(world.size(), options.rank_timeout_seconds),
      progress_(std::in_place, std::cerr, isatty(STDERR_FILENO) != 0 && !world.launched()),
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
    listen();
    call_the_roll();
    keep_checkpoints();
    show_progress();
  }
}

void Coordinator::release_ranks() {
  releasing_ = true;
  double until = std::numeric_limits<double>::infinity();
  if (const auto deadline = options_.deadline) {
    until =
        std::max(now_seconds() + 1, *deadline - margin_seconds(*deadline) / 2 - 2 * save_seconds_);
  }
  for (int rank = 0; rank < world_.size(); ++rank) {
    unreleased_.insert(rank);
    tell(rank, {Order::Kind::stop, {}});
  }
  // A kill may follow the signal within a second, so the prompt ranks' work is saved first.
  await_release(0.25, until);
  if (unreleased_.empty()) return;
  try {
    save_checkpoint();
  } catch (const std::exception&) {
    failure_ = Failure::from_current_exception();
  }
  await_release(std::min(10.0, options_.rank_timeout_seconds), until);
  if (unreleased_.empty()) return;

  std::vector<std::string> names;
  for (const int rank : unreleased_) names.push_back(world_.name_of(rank));
  options_.warn(listed(names) +
                " did not answer at the end, so the job will be ended by force, and the launcher "
                "may say that it was aborted");
  world_.give_up_on_a_rank();
}

void Coordinator::await_release(double quiet_seconds, double until) {
  const auto silent = [&](int rank) { return roll_call_.silent(rank); };
  double last_heard = roll_call_.seconds_waited();
  do {
    if (listen()) last_heard = roll_call_.seconds_waited();
  } while (!std::ranges::all_of(unreleased_, silent) && now_seconds() < until &&
           roll_call_.seconds_waited() < last_heard + quiet_seconds);
}

double Coordinator::margin_seconds(double deadline) const {
  const double allowed = deadline - started_;
  return world_.size() == 1 ? std::min(1.0, allowed / 10) : std::min(10.0, allowed / 5);
}

bool Coordinator::must_stop() const {
  if (stop_signals::received() || rank_signalled_ || failed()) return true;
  const auto deadline = options_.deadline;
  return deadline && now_seconds() >= *deadline - margin_seconds(*deadline) - 2 * save_seconds_;
}

void Coordinator::tell(int rank, const Order& order) {
  if (rank == 0) {
    team_.obey(order);
  } else {
    world_.send(rank, encode(order));
  }
}

bool Coordinator::listen() {
  const auto own = team_.report();
  if (own) take(0, *own);
  const auto message = world_.poll();
  if (message) {
    result_file_.count_message(message->from, message->bytes.size());
    take(message->from, decode<Report>(message->bytes));
  }
  if (own || message) return true;
  // MPI cannot wake a sleeping thread, so with other ranks the naps must be short.
  const bool urgent =
      releasing_ || team_.idle() || (world_.transferring() && roll_call_.silent_count() == 0);
  const double start = now_seconds();
  team_.wait(world_.size() == 1 ? 0.02 : urgent ? 0.0002 : 0.002);
  roll_call_.waited(now_seconds() - start);
  return false;
}

void Coordinator::take(int rank, const Report& report) {
  roll_call_.heard(rank);
  rank_signalled_ |= report.signalled;
  if (report.answers_forget) {
    roll_call_.readmit(rank);
    flushes_owed_.erase(rank);
    options_.warn(world_.name_of(rank) + " answers again, and takes part in the run once more");
  }
  // A silent rank's blocks have gone to others, so what it did before it forgot them is dropped.
  if (roll_call_.silent(rank)) return;
  if (report.answers_stop) unreleased_.erase(rank);
  if (report.answers_flush) {
    flushes_awaited_.erase(rank);
    flushes_owed_.erase(rank);
  }
  if (!failed()) failure_ = report.failure;
  if (failed()) return;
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

void Coordinator::call_the_roll() {
  const RollCall::Due due = roll_call_.take_due();
  for (const int rank : due.to_call) tell(rank, {Order::Kind::roll_call, {}});
  if (due.fell_silent.empty()) return;
  std::vector<std::string> names;
  for (const int rank : due.fell_silent) {
    names.push_back(world_.name_of(rank));
    dispatcher_.write_off(rank);
    flushes_awaited_.erase(rank);
    tell(rank, {Order::Kind::forget, {}});
  }
  options_.warn(fmt::format("{} {} been silent for {}, so the other ranks take over the work",
                            listed(names), names.size() == 1 ? "has" : "have",
                            readable_duration(options_.rank_timeout_seconds * hours_per_second)));
  dispatch();
}

void Coordinator::keep_checkpoints() {
  if (!gather_until_ && now_seconds() >= next_checkpoint_) {
    next_checkpoint_ = now_seconds() + options_.checkpoint_seconds;
    gather_until_ = roll_call_.seconds_waited() + std::min(2.0, options_.checkpoint_seconds / 2);
    for (int rank = 0; rank < world_.size(); ++rank) {
      if (roll_call_.silent(rank) || !flushes_owed_.insert(rank).second) continue;
      flushes_awaited_.insert(rank);
      tell(rank, {Order::Kind::flush, {}});
    }
  }
  if (!gather_until_) return;
  if (!flushes_awaited_.empty() && roll_call_.seconds_waited() < *gather_until_) return;
  // A late rank's results go into the next checkpoint.
  flushes_awaited_.clear();
  gather_until_.reset();
  save_checkpoint();
}

void Coordinator::save_checkpoint() {
  if (failed() || !std::exchange(unsaved_results_, false)) return;
  const double start = now_seconds();
  result_file_.checkpoint();
  save_seconds_ = now_seconds() - start;
  // Saving may take a fifth of the time at most, however short the interval and large the file.
  next_checkpoint_ = std::max(next_checkpoint_, start + 5 * save_seconds_);
}

void Coordinator::show_progress() {
  const double elapsed = now_seconds() - started_;
  if (!progress_->due(elapsed)) return;
  // The other ranks report only when they must, so their progress is judged from this one's.
  const BlockLedger& ledger = result_file_.ledger();
  const int working = world_.size() - roll_call_.silent_count();
  const double done = std::max(ledger.cost_entered(), team_.cost_done() * working);
  progress_->show(elapsed, std::min(0.999, done / ledger.cost()), may_end_early_);
}

}  // namespace upsetmc::run
