#pragma once

#include <cstdint>
#include <deque>
#include <exception>
#include <span>

#include "kernels/core/tally.hpp"
#include "kernels/system/tree.hpp"

// What both engines take and give. The numbers of the counters and steps are in result files.
namespace upsetmc::kernels::system {

struct Limits {
  std::uint64_t events = 0;  ///< In one trial.
  std::uint64_t traces = 0;  ///< The first so many trials of the case are traced.
};

/// A trial passed Limits::events.
class OverBudget : public std::exception {};

/// A system failure counts for the component whose own failure set it off.
inline constexpr std::size_t failed_at_start_counter = 0;
constexpr std::size_t failure_counter(Node component, bool detected) {
  return 2 * std::size_t{component} + (detected ? 1 : 2);
}

enum class StepKind : std::uint8_t {
  fails = 0,
  fails_undetected = 1,
  follows = 2,  ///< Fails by a dependency or a common cause.
  repaired = 3,
  takes_over = 4,
  made_safe = 5,  ///< A priority gate whose children failed out of order.
  system_fails = 6,
  system_survives = 7,
  system_safe = 8,
  omitted = 9,  ///< The element is the number of steps left out.
};

struct Step {
  StepKind kind = StepKind::fails;
  Node node = 0;
};

/// The last steps of one trial: as many as keep all of a case's traces to a bounded size.
class Trace {
 public:
  Trace(std::uint64_t trial, const Limits& limits);

  void add(double hours, std::span<const Step> steps);
  /// Ends the trace as `lifetime` says, and moves it to the tally. `now` is the last event's time.
  void finish(double lifetime, double now, Node top, Tally& tally);

 private:
  std::uint64_t trial_;
  std::uint64_t room_;
  std::uint64_t omitted_ = 0;
  std::deque<TraceEvent> events_;
};

}  // namespace upsetmc::kernels::system
