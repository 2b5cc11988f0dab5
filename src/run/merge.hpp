#pragma once

#include <span>
#include <string>

#include "models/interface/model_kind.hpp"
#include "run/file_header.hpp"

namespace upsetmc::run {

struct MergeOptions {
  std::string output;
  bool force = false;
  /// Whether shards may be missing or unfinished. `run --resume` can then finish the merged file.
  bool allow_partial = false;
  Warn warn;
};

/// Joins the shards of one run into the file that an unsharded run would have written.
void merge(std::span<const std::string> paths, std::span<const model::ModelKind> model_kinds,
           const MergeOptions& options);

}  // namespace upsetmc::run
