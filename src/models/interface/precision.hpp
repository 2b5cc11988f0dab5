#pragma once

#include <cstdint>
#include <optional>

#include "models/interface/model_kind.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::model {

/// How far the interval reaches from the estimate on its longer side, as a share of the estimate.
std::optional<double> relative_reach(const stats::Estimate& estimate);

/// Whether a case has met its `run.precision`.
bool precision_met(const ModelKind& model_kind, const RunSettings& settings,
                   const kernels::Tally& tally);

/// The least number of blocks, from `blocks` on, at which precision is judged. The counts are fixed
/// and a quarter apart, so where a case stops depends on neither timing nor the number of ranks.
std::uint64_t next_judgement(std::uint64_t blocks, std::uint64_t block_trials);

}  // namespace upsetmc::model
