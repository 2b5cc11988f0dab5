#pragma once

#include <algorithm>
#include <cstdint>

#include "models/interface/model_kind.hpp"

namespace upsetmc::model {

inline std::uint64_t block_count(std::uint64_t trials, std::uint64_t block_trials) {
  return (trials + block_trials - 1) / block_trials;
}

/// Block `index` of the case at `case_index`.
inline kernels::Block block_at(const RunSettings& settings, std::uint64_t case_index,
                               std::uint64_t block_trials, std::uint64_t index,
                               kernels::StopToken stop = {}) {
  const std::uint64_t first = index * block_trials;
  return {settings.stream(case_index, index), first,
          std::min(block_trials, settings.trials - first), stop};
}

inline kernels::Tally empty_tally(const RunSettings& settings) {
  kernels::Tally tally;
  tally.mission_hours = settings.mission_hours.value_or(0);
  tally.horizon_hours = settings.horizon_hours;
  return tally;
}

}  // namespace upsetmc::model
