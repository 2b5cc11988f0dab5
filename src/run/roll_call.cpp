#include "run/roll_call.hpp"

#include <algorithm>
#include <utility>

namespace upsetmc::run {

RollCall::RollCall(int ranks, double timeout_seconds)
    : ranks_(static_cast<std::size_t>(ranks)), timeout_(timeout_seconds) {}

void RollCall::waited(double seconds) {
  // A longer nap than this means that rank 0 itself was stopped.
  clock_ += std::min({seconds, 0.1, timeout_ / 16});
}

void RollCall::heard(int rank_number) {
  Rank& rank = ranks_.at(static_cast<std::size_t>(rank_number));
  rank.last_heard = clock_;
  rank.called = false;
}

RollCall::Due RollCall::take_due() {
  Due due;
  if (clock_ < next_look_) return due;
  next_look_ = clock_ + timeout_ / 16;
  for (std::size_t number = 1; number < ranks_.size(); ++number) {
    Rank& rank = ranks_[number];
    const double quiet = clock_ - rank.last_heard;
    if (rank.silent || quiet < timeout_ / 4) continue;
    if (!std::exchange(rank.called, true)) {
      due.to_call.push_back(static_cast<int>(number));
    } else if (quiet >= timeout_) {
      rank.silent = true;
      ++silent_count_;
      due.fell_silent.push_back(static_cast<int>(number));
    }
  }
  return due;
}

void RollCall::readmit(int rank) {
  ranks_.at(static_cast<std::size_t>(rank)).silent = false;
  --silent_count_;
}

}  // namespace upsetmc::run
