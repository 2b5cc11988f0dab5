#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "kernels/core/exact_sum.hpp"
#include "kernels/core/histogram.hpp"

namespace upsetmc::kernels {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// One step of a stored trace. The model gives `kind` and `element` their meaning.
struct TraceEvent {
  std::uint64_t trial = 0;
  double hours = 0;
  std::uint64_t kind = 0;
  std::uint64_t element = 0;
  bool operator==(const TraceEvent&) const = default;
};

/// The outcome of some trials of one case. Every member adds exactly, so blocks may be merged in
/// any order and grouping with the same result.
struct Tally {
  /// Set before the first trial is recorded.
  double mission_hours = 0;
  double horizon_hours = never;

  std::uint64_t trials = 0;
  std::uint64_t censored = 0;          ///< Alive at the horizon, or for ever.
  std::uint64_t immortal = 0;          ///< Those of the censored that are known never to fail.
  std::uint64_t mission_failures = 0;  ///< Failed by the mission time.
  Histogram histogram;
  ExactSum sum;  ///< Over the failures.
  ExactSum sum_of_squares;
  /// The model's own counts; a missing entry is 0. Their meaning is part of the file format.
  std::vector<std::uint64_t> counters;
  std::vector<TraceEvent> events;  ///< By trial, then in order of occurrence.

  /// Records one trial for each lifetime: a failure if it is below the horizon, censored if not,
  /// and immortal if it is `never`. A call's sums are rounded once, so the batches must not depend
  /// on the vector width; a thousand or more lifetimes a call is fastest.
  void record(std::span<const double> hours);
  /// Records trials that reached the horizon.
  void record_survivors(std::uint64_t count) {
    trials += count;
    censored += count;
  }
  void add_count(std::size_t counter, std::uint64_t count = 1) {
    if (counter >= counters.size()) counters.resize(counter + 1);
    counters[counter] += count;
  }
  std::uint64_t count(std::size_t counter) const {
    return counter < counters.size() ? counters[counter] : 0;
  }
  std::uint64_t failures() const { return trials - censored; }
  void add(const Tally& other);
  bool operator==(const Tally&) const = default;
};

}  // namespace upsetmc::kernels
