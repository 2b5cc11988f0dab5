#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "models/interface/plan.hpp"
#include "run/file_header.hpp"
#include "run/shard.hpp"

namespace upsetmc::run {

struct Options {
  std::string output;
  std::optional<int> threads;
  bool force = false;
  bool resume = false;
  /// On the clock of now_seconds(): when the process must have saved.
  std::optional<double> deadline;
  double checkpoint_seconds = 300;
  Shard shard;
  Warn warn;
};

enum class Outcome {
  finished,
  stopped,  ///< Early, with its progress saved.
  served,   ///< This was not rank 0, and has nothing to say.
};

/// Simulates a study into a result file, on every rank of the launcher's job. Only rank 0 calls
/// `read_plan`, and only rank 0 throws: a failure anywhere ends all ranks and is reported once.
Outcome simulate(const std::function<const model::Plan&()>& read_plan,
                 std::span<const model::ModelKind> model_kinds, const Options& options);

}  // namespace upsetmc::run
