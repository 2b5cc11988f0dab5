#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace upsetmc::kernels::circuit {

/// Where the slices lie in the stimulus, and which of them each trial repeats.
class StartCycles {
 public:
  /// Failures are counted for at most this many groups of consecutive start cycles.
  static constexpr std::uint64_t most_groups = 4096;

  StartCycles() = default;
  /// `cycles` must leave room for one slice, and for the `tail` after it in which only the alarms
  /// are watched.
  StartCycles(std::uint64_t cycles, std::uint64_t warm_up, std::uint64_t latency,
              std::uint64_t granularity, std::uint64_t tail = 0)
      : warm_up_(warm_up),
        latency_(latency),
        granularity_(granularity),
        tail_(tail),
        count_((cycles - warm_up - latency - tail) / granularity + 1),
        stride_((count_ * 618'033'989 + 500'000'000) / 1'000'000'000) {
    while (std::gcd(stride_, count_) != 1) ++stride_;
  }

  std::uint64_t count() const { return count_; }
  std::uint64_t latency() const { return latency_; }
  std::uint64_t granularity() const { return granularity_; }
  std::uint64_t tail() const { return tail_; }
  std::uint64_t first_cycle(std::uint64_t start_cycle) const {
    return warm_up_ + start_cycle * granularity_;
  }
  /// The cycles up to the end of the last slice's tail.
  std::uint64_t cycles_used() const { return first_cycle(count_ - 1) + latency_ + tail_; }

  /// Any count() consecutive trials take each start cycle once. The stride is near the golden
  /// section of the count, so fewer trials than that are still spread over the whole stimulus.
  std::uint64_t of_trial(std::uint64_t trial) const { return trial % count_ * stride_ % count_; }
  /// The start cycle of the trial after one at `start cycle`.
  std::uint64_t after(std::uint64_t start_cycle) const {
    const std::uint64_t next = start_cycle + stride_;
    return next >= count_ ? next - count_ : next;
  }

  std::uint64_t groups() const { return std::min(count_, most_groups); }
  std::uint64_t group_of(std::uint64_t start_cycle) const {
    return count_ <= most_groups ? start_cycle : start_cycle * most_groups / count_;
  }

 private:
  std::uint64_t warm_up_ = 0;
  std::uint64_t latency_ = 1;
  std::uint64_t granularity_ = 1;
  std::uint64_t tail_ = 0;
  std::uint64_t count_ = 1;
  std::uint64_t stride_ = 1;
};

}  // namespace upsetmc::kernels::circuit
