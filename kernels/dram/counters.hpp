#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/dram/fleet.hpp"

/// The meaning of a DRAM tally's counters, which is part of the file format. They count the
/// failures by the mission time, or all failures if there is none.
namespace upsetmc::kernels::dram::counter {

/// Modules that were followed by themselves, beside the fleets, and those of them that failed.
inline constexpr std::size_t single_modules = 0;
inline constexpr std::size_t failed_single_modules = 1;

/// The mission is cut into equal steps. Without a mission every failure is in the first.
inline constexpr std::size_t steps = 20;
constexpr std::size_t outcome(std::size_t step, bool silent) {
  return 2 + 2 * step + (silent ? 1 : 0);
}

/// A cause is a number in base 15 whose digits are the kinds, plus 1, of the faults that met in
/// the failed codeword. The lowest digit is the fault that came last.
inline constexpr std::size_t cause_base = kind_count + 1;
inline constexpr std::size_t first_cause = outcome(steps, false);

/// The kinds in the cause that `counter` counts, the last to arrive first.
inline std::vector<std::size_t> kinds_of_cause(std::size_t counter) {
  std::vector<std::size_t> kinds;
  for (std::size_t rest = counter - first_cause; rest != 0; rest /= cause_base) {
    kinds.push_back((rest + kind_count) % cause_base);
  }
  return kinds;
}

}  // namespace upsetmc::kernels::dram::counter
