#include <algorithm>
#include <array>

#include "kernels/core/random.hpp"
#include "kernels/system/cohort_loops.hpp"
#include "kernels/system/table.hpp"

namespace upsetmc::kernels::system {
namespace {

/// A batch of trials that take one event each a pass. Those in one state wait in one queue, so
/// that a vector's lanes share their rates and nothing is gathered. Queues keep their order, so the
/// same trial meets the same variates on every vector width.
class TrialBatch {
 public:
  static constexpr std::size_t size = 1024;

  TrialBatch(const Table& table, const Limits& limits, const Block& block, Tally& tally)
      : table_(table),
        limits_(limits),
        block_(block),
        tally_(tally),
        stream_(block.stream),
        queues_(table.states.size()),
        next_queues_(table.states.size()) {}

  void run(std::uint64_t first_trial, std::size_t trials) {
    Queue& start = queue_for(0, trials);
    std::fill_n(start.hours.begin(), start.count = trials, 0);
    traces_.clear();
    for (std::size_t i = 0; i < trials && first_trial + i < limits_.traces; ++i) {
      traces_.emplace_back(first_trial + i, limits_);
      start.traced.emplace_back(i, i);
    }
    failures_ = 0;
    alive_ = trials;
    for (std::uint64_t event = 0; alive_ > 0; ++event) {
      if (event > limits_.events) throw OverBudget();
      block_.stop.poll();
      pass();
    }
    tally_.record({lifetimes_.data(), failures_});
  }

 private:
  struct Queue {
    std::vector<double> hours;
    std::size_t count = 0;
    bool listed = false;
    std::vector<std::pair<std::size_t, std::size_t>> traced;  ///< Place in the queue, and trace.
  };
  template <class T>
  using Column = std::array<T, size + cohort_slack>;

  /// A state's queue for the next pass, with room for `more`.
  Queue& queue_for(std::size_t state, std::size_t more) {
    Queue& queue = next_queues_[state];
    if (!queue.listed) next_states_.push_back(state);
    queue.listed = true;
    if (queue.hours.size() < queue.count + more + cohort_slack) {
      queue.hours.resize(queue.count + more + cohort_slack);
    }
    return queue;
  }

  void pass() {
    queues_.swap(next_queues_);
    states_.swap(next_states_);
    next_states_.clear();
    const std::size_t drawn = (alive_ + stream_lanes - 1) / stream_lanes * stream_lanes;
    stream_.fill_exponential({variates_.data(), drawn});
    stream_.fill_bits({bits_.data(), drawn});
    std::size_t used = 0;
    alive_ = 0;
    for (const std::size_t state : states_) {
      Queue& queue = queues_[state];
      if (queue.count > 0) leave(table_.states[state], queue, used);
      used += queue.count;
      queue.count = 0;
      queue.listed = false;
      queue.traced.clear();
    }
  }

  void leave(const Table::State& state, const Queue& queue, std::size_t first_variate) {
    const Cohort cohort{queue.count, hours_.data(), choices_.data()};
    const std::size_t late =
        loops_.wait(cohort, queue.hours.data(), state.mean_hours, &variates_[first_variate],
                    &bits_[first_variate], tally_.horizon_hours);
    tally_.record_survivors(late);
    if (!queue.traced.empty()) follow(state, queue);
    std::size_t left = queue.count - late;
    std::int64_t from = 0;
    auto move = state.moves.begin();
    for (; left > 0 && move->next != Table::failure; ++move) {
      if (move + 1 != state.moves.end() && move[1].next == move->next) continue;
      if (move->next == Table::safety) {
        const std::size_t safe = left - loops_.count_from(cohort, move->end);
        tally_.record_survivors(safe);
        tally_.immortal += safe;
        left -= safe;
      } else {
        Queue& next = queue_for(move->next, left);
        const std::size_t moved = loops_.take(cohort, from, move->end, &next.hours[next.count]);
        next.count += moved;
        alive_ += moved;
        left -= moved;
      }
      from = move->end;
    }
    if (left == 0) return;
    if (left == queue.count) {
      std::copy_n(hours_.begin(), left, &lifetimes_[failures_]);
    } else {
      loops_.take(cohort, from, state.moves.back().end, &lifetimes_[failures_]);
    }
    failures_ += left;
    for (; left > 0; ++move) {
      const std::size_t later =
          move + 1 == state.moves.end() ? 0 : loops_.count_from(cohort, move->end);
      if (left > later) tally_.add_count(move->counter, left - later);
      left = later;
    }
  }

  /// Adds the event to the traces in the queue, and finds their places in the next queues.
  void follow(const Table::State& state, const Queue& queue) {
    std::vector<std::size_t> arrivals(table_.states.size());
    auto traced = queue.traced.begin();
    for (std::size_t i = 0; traced != queue.traced.end(); ++i) {
      Trace* const trace = traced->first == i ? &traces_[(traced++)->second] : nullptr;
      if (choices_[i] < 0) {
        if (trace != nullptr) trace->finish(tally_.horizon_hours, hours_[i], table_.top, tally_);
        continue;
      }
      const Table::Move& move =
          *std::ranges::upper_bound(state.moves, choices_[i], {}, &Table::Move::end);
      if (trace != nullptr) trace->add(hours_[i], move.steps);
      if (move.next < table_.states.size()) {
        Queue& next = next_queues_[move.next];
        const std::size_t place = next.count + arrivals[move.next]++;
        if (trace != nullptr) next.traced.emplace_back(place, trace - traces_.data());
      } else if (trace != nullptr) {
        double lifetime = hours_[i];
        if (move.next == Table::safety) lifetime = never;
        trace->finish(lifetime, hours_[i], table_.top, tally_);
      }
    }
  }

  const Table& table_;
  const Limits& limits_;
  const Block& block_;
  Tally& tally_;
  CohortLoops loops_ = current_cohort_loops();
  Stream stream_;
  std::vector<Queue> queues_, next_queues_;
  std::vector<std::size_t> states_, next_states_;  ///< Those whose queues are in use.
  std::vector<Trace> traces_;
  std::size_t alive_ = 0;
  std::size_t failures_ = 0;
  alignas(64) Column<double> variates_{}, hours_{}, lifetimes_{};
  alignas(64) Column<std::uint64_t> bits_{};
  alignas(64) Column<std::int64_t> choices_{};
};

}  // namespace

void run_table(const Table& table, const Limits& limits, const Block& block, Tally& tally) {
  const auto wave = std::make_unique<TrialBatch>(table, limits, block, tally);
  for (std::uint64_t done = 0; done < block.trials; done += TrialBatch::size) {
    wave->run(block.first_trial + done,
              std::min<std::uint64_t>(TrialBatch::size, block.trials - done));
  }
}

}  // namespace upsetmc::kernels::system
