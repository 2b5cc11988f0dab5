#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "models/interface/plan.hpp"
#include "run/file_header.hpp"
#include "run/mpi_world.hpp"
#include "run/shard.hpp"

namespace upsetmc::run {

struct Options {
  std::string output;
  std::optional<int> threads;
  int own_cores = 1;
  bool force = false;
  bool resume = false;
  /// On the clock of now_seconds(): when the process must have saved.
  std::optional<double> deadline;
  double checkpoint_seconds = 300;
  /// How long a rank may say nothing before its blocks go to the others.
  double rank_timeout_seconds = 60;
  Shard shard;
  Warn warn;
};

enum class Outcome {
  finished,
  stopped,  ///< Early, with its progress saved.
};

/// Rank 0's part: simulates a study into a result file, with the other ranks' help. A failure on
/// any rank is thrown here.
Outcome simulate(MpiWorld& world, const model::Plan& plan, const Options& options);

/// The part of every other rank. `read_options` is called only if rank 0 has work to give, so that
/// a slip that all ranks share is reported once.
void serve(MpiWorld& world, std::span<const model::ModelKind> model_kinds,
           const std::function<Options()>& read_options);

}  // namespace upsetmc::run
