#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/text.hpp"
#include "kernels/dram/decoded/module.hpp"
#include "models/interface/case.hpp"

namespace upsetmc::dram {

/// Refuses a case whose trials would each play about so many faults, if that is too many.
inline void check_faults_in_trial(double faults, double horizon, const Origin& origin) {
  // The longest of many trials is some twenty times the mean, unless the horizon ends it.
  const double limit = static_cast<double>(kernels::dram::most_faults_in_trial) /
                       (horizon == kernels::never ? 20 : 1);
  if (faults <= limit) return;
  throw InputError(origin,
                   fmt::format("dram: a trial would play about {} faults before it ends",
                               readable_number(faults, 2)),
                   "set a shorter run.horizon");
}

inline model::Simulation simulation_at_cost(const char* engine, double seconds_per_trial) {
  constexpr double seconds_per_block = 2e-3;
  constexpr double most_block_trials = 1U << 24U;
  const double seconds = std::max(seconds_per_trial, seconds_per_block / most_block_trials);
  const auto trials = static_cast<std::uint64_t>(std::ceil(seconds_per_block / seconds));
  return {engine, std::bit_floor(trials), seconds};
}

template <class Work>
void within_trial_limits(Work work) {
  try {
    work();
  } catch (const kernels::dram::TooManyFaults&) {
    throw RunError(fmt::format(
        "a DRAM trial met more than {} faults, or held more than {} at once, without failing; set "
        "a shorter run.horizon",
        readable_count(kernels::dram::most_faults_in_trial),
        readable_count(kernels::dram::most_faults_present)));
  } catch (const kernels::dram::decoded::TooManyReads&) {
    throw RunError(fmt::format(
        "a DRAM trial decoded more than {} blocks without failing; set a shorter run.horizon, or "
        "a higher dram.flip_probability",
        readable_count(kernels::dram::decoded::most_reads_in_trial)));
  }
}

}  // namespace upsetmc::dram
