#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernels/core/fixed_sum.hpp"
#include "kernels/dram/counters.hpp"

/// The meaning of the counters of a DRAM with decoders, which is part of the file format. They
/// count the failures by the mission time, or all failures if there is none.
namespace upsetmc::kernels::dram::decoded {

/// Some failures, each of which adds the probability that it was silent.
struct Failures {
  static constexpr std::size_t counters = 1 + 2 * fixed_sum::counters;

  std::uint64_t count = 0;
  double silent = 0;
  double silent_squares = 0;

  static Failures stored_at(const Tally& tally, std::size_t first) {
    return {tally.count(first), fixed_sum::value(tally, first + 1),
            fixed_sum::value(tally, first + 1 + fixed_sum::counters)};
  }
  void store_at(Tally& tally, std::size_t first) const {
    tally.add_count(first, count);
    fixed_sum::add(tally, first + 1, silent);
    fixed_sum::add(tally, first + 1 + fixed_sum::counters, silent_squares);
  }
  void operator+=(const Failures& other) {
    count += other.count;
    silent += other.silent;
    silent_squares += other.silent_squares;
  }
};

/// The faults in a failed block: the last to arrive and the widest other one, in either order.
struct Cause {
  enum class Company : std::uint8_t { none, weak_cells, more_faults };
  static constexpr std::size_t pairs = (kind_count + 1) * (kind_count + 2) / 2;
  static constexpr std::size_t count = 3 * pairs;

  /// Each is a kind plus 1, or 0 for no fault.
  std::size_t one = 0, other = 0;
  Company company = Company::none;

  std::size_t number() const {
    const auto [lower, higher] = std::minmax(one, other);
    return static_cast<std::size_t>(company) * pairs + higher * (higher + 1) / 2 + lower;
  }
  static Cause numbered(std::size_t number) {
    Cause cause{0, number % pairs, static_cast<Company>(number / pairs)};
    while (cause.other > cause.one) cause.other -= ++cause.one;
    return cause;
  }
};

namespace counter {

/// Suspect blocks without a fault that were read, and those that were a DUE and an SDC.
inline constexpr std::size_t weak_blocks = 0, weak_due = 1, weak_sdc = 2;
/// The modules that were followed by themselves; 0 if the trials stand for them.
inline constexpr std::size_t single_modules = 3;
inline constexpr std::size_t steps = dram::counter::steps;
/// The Failures of the trials in one step of the mission.
constexpr std::size_t in_step(std::size_t step) { return 4 + step * Failures::counters; }
/// The Failures of the single modules, or else of the trials, that had one cause.
constexpr std::size_t of_cause(std::size_t cause) { return in_step(steps + cause); }

}  // namespace counter
}  // namespace upsetmc::kernels::dram::decoded
