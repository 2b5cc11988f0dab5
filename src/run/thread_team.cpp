#include "run/thread_team.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include "kernels/core/isa.hpp"
#include "models/interface/blocks.hpp"
#include "run/clock.hpp"

namespace upsetmc::run {
namespace {

/// How long a thread works between visits to the lock. A stop loses no more than this, or a block.
constexpr double seconds_a_piece = 0.02;

std::atomic<bool> team_starting = false;

/// When it cannot start its threads, OpenMP says so and exits 1, which here means "rejected".
void correct_exit_status() {
  if (team_starting) std::_Exit(3);
}

void add_work(store::CaseState& total, const store::CaseState& part) {
  if (!total.add(part)) throw std::logic_error("a block was simulated twice");
}

}  // namespace

/// A case that the rank is working on.
struct ThreadTeam::Job {
  std::mutex preparing;
  model::BlockRunner runner;

  store::CaseState unreported;
  std::uint64_t blocks_left = 0;  ///< Queued or in a thread's hands.
  std::optional<double> measured_seconds_per_block;
};

ThreadTeam::ThreadTeam(std::span<const model::PlannedCase> cases, int threads)
    : cases_(cases), threads_(threads), started_(now_seconds()) {
  // Highway picks its target on the first call; make that call before the threads race to it.
  kernels::current_isa();
  [[maybe_unused]] static const int once = std::atexit(correct_exit_status);
  launcher_ = std::thread([this] {
    team_starting = true;
#pragma omp parallel num_threads(threads_)
    {
      team_starting = false;
      work();
    }
  });
}

ThreadTeam::~ThreadTeam() {
  obey({Order::Kind::stop, {}});
  launcher_.join();
}

void ThreadTeam::obey(const Order& order) {
  const std::scoped_lock lock(guard_);
  if (order.kind == Order::Kind::work) {
    for (const Lease& lease : order.leases) {
      std::shared_ptr<Job>& job = jobs_[lease.case_index];
      if (!job) {
        job = std::make_shared<Job>();
        job->unreported.tally = model::empty_tally(cases_[lease.case_index].settings);
      }
      job->blocks_left += lease.blocks.size();
      queue_.push_back(lease);
    }
    ++grants_seen_;
    need_told_ = Need::none;
  } else if (order.kind == Order::Kind::share) {
    share();
    news_.answers_share = true;
  } else if (order.kind == Order::Kind::roll_call) {
    news_.answers_roll_call = true;
  } else {
    for (auto job = jobs_.begin(); job != jobs_.end();) hand_in((job++)->first);
    if (order.kind == Order::Kind::flush) {
      news_.answers_flush = true;
    } else {
      news_.answers_stop = true;
      stopping_ = true;
    }
  }
  work_arrived_.notify_all();
}

void ThreadTeam::hand_in(std::uint64_t case_index) {
  Job& job = *jobs_.at(case_index);
  if (job.unreported.tally.trials > 0) {
    store::CaseState fresh{{}, model::empty_tally(cases_[case_index].settings), std::nullopt};
    news_.results.push_back({case_index, std::exchange(job.unreported, std::move(fresh))});
  }
  if (job.blocks_left == 0) jobs_.erase(case_index);
}

void ThreadTeam::share() {
  if (queue_.empty()) return;
  if (queue_.size() == 1) {
    Lease& lease = queue_.front();
    // The threshold grows with the run, which bounds the number of handovers however many trials
    // there are, at the price of under 1% of idle time.
    const double worth_sharing = std::max(seconds_a_piece, (now_seconds() - started_) / 100);
    const auto measured = jobs_.at(lease.case_index)->measured_seconds_per_block;
    const auto blocks = static_cast<double>(lease.blocks.size());
    if (measured && *measured * blocks / threads_ < worth_sharing) return;
    if (lease.blocks.size() > 1) {
      queue_.push_front(lease.take_front(lease.blocks.size() / 2));
    } else if (idle_threads_ > 0) {
      return;
    }
  }
  for (std::size_t left = (queue_.size() + 1) / 2; left > 0; --left) {
    const Lease lease = queue_.back();
    queue_.pop_back();
    news_.returned.push_back(lease);
    if ((jobs_.at(lease.case_index)->blocks_left -= lease.blocks.size()) == 0) {
      hand_in(lease.case_index);
    }
  }
}

Need ThreadTeam::need() const {
  if (!queue_.empty()) return Need::none;
  return idle_threads_ > 0 ? Need::now : Need::soon;
}

bool ThreadTeam::has_news() const {
  return !news_.results.empty() || news_.answers_share || news_.answers_flush ||
         news_.answers_stop || news_.answers_roll_call ||
         news_.failure.kind != Failure::Kind::none || need() > need_told_;
}

std::optional<Report> ThreadTeam::report() {
  const std::scoped_lock lock(guard_);
  if (!has_news()) return std::nullopt;
  Report report = std::exchange(news_, {});
  report.need = need_told_ = std::max(need_told_, need());
  report.grants_seen = grants_seen_;
  report.fused_arithmetic = kernels::fused_arithmetic();
  return report;
}

void ThreadTeam::wait(double seconds) {
  std::unique_lock lock(guard_);
  news_arrived_.wait_for(lock, std::chrono::duration<double>(seconds), [&] { return has_news(); });
}

bool ThreadTeam::idle() {
  const std::scoped_lock lock(guard_);
  return need() == Need::now;
}

double ThreadTeam::cost_done() {
  const std::scoped_lock lock(guard_);
  return cost_done_;
}

/// One block until the case's speed is known, then as many as make a piece, and fewer towards the
/// end of the queue so that the threads finish together.
Lease ThreadTeam::claim() {
  Lease& lease = queue_.front();
  double wanted = 1;
  if (const auto measured = jobs_.at(lease.case_index)->measured_seconds_per_block) {
    const double parts = queue_.size() > 1 ? 1 : threads_;
    wanted =
        std::min(seconds_a_piece / *measured, static_cast<double>(lease.blocks.size()) / parts);
  }
  const Lease piece = lease.take_front(static_cast<std::uint64_t>(std::max(wanted, 1.0)));
  if (lease.blocks.size() == 0) queue_.pop_front();
  return piece;
}

store::CaseState ThreadTeam::simulate(const Lease& piece, Job& job, ThreadRunner& own) {
  const model::PlannedCase& planned = cases_[piece.case_index];
  const kernels::StopToken stop(stopping_);
  if (own.case_index != piece.case_index) {
    own = {};
    const std::scoped_lock lock(job.preparing);
    if (!job.runner) job.runner = planned.model->prepare(stop);
    own = {piece.case_index, job.runner};
  }
  store::CaseState state{{}, model::empty_tally(planned.settings), std::nullopt};
  std::uint64_t expected_trials = 0;
  for (std::uint64_t index = piece.blocks.begin; index < piece.blocks.end; ++index) {
    stop.poll();
    const kernels::Block block =
        model::block_at(planned.settings, piece.case_index, piece.block_trials, index, stop);
    if (block.trials == piece.block_trials) {
      own.runner(block, state.tally);
    } else {
      own.runner(block, state.short_block.emplace(model::empty_tally(planned.settings)));
      state.tally.add(*state.short_block);
    }
    expected_trials += block.trials;
  }
  if (state.tally.trials != expected_trials || !state.done.add(piece.blocks)) {
    throw std::logic_error("a kernel miscounted its trials");
  }
  return state;
}

void ThreadTeam::work() {
  ThreadRunner own;
  std::unique_lock lock(guard_);
  try {
    while (!stopping_) {
      if (queue_.empty()) {
        ++idle_threads_;
        news_arrived_.notify_one();
        work_arrived_.wait(lock, [&] { return stopping_ || !queue_.empty(); });
        --idle_threads_;
        continue;
      }
      const Lease piece = claim();
      const std::shared_ptr<Job> job = jobs_.at(piece.case_index);
      if (has_news()) news_arrived_.notify_one();
      lock.unlock();
      const double start = now_seconds();
      const store::CaseState state = simulate(piece, *job, own);
      const double spent = std::max(now_seconds() - start, 1e-9);
      lock.lock();
      job->measured_seconds_per_block = spent / static_cast<double>(piece.blocks.size());
      add_work(job->unreported, state);
      cost_done_ += piece.seconds();
      if ((job->blocks_left -= piece.blocks.size()) == 0) hand_in(piece.case_index);
    }
  } catch (const kernels::Interrupted&) {
    return;
  } catch (const std::exception&) {
    if (!lock.owns_lock()) lock.lock();
    if (!stopping_.exchange(true)) news_.failure = Failure::from_current_exception();
    news_arrived_.notify_one();
  }
}

}  // namespace upsetmc::run
