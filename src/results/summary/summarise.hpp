#pragma once

#include "models/interface/each_index.hpp"
#include "models/interface/plan.hpp"
#include "results/findings/summary.hpp"
#include "store/reader.hpp"

namespace upsetmc::summary {

struct Options {
  double alpha = 0.01;  ///< The chance of any false rejection over the file's cases.
  bool plots = false;
  bool curves = false;  ///< Whether each lifetime case gets its `curves` table.
  model::ProgressReport progress;
};

/// All that can be said of a plan, with the trials in `file` or, if that is null, without any.
findings::Summary summarise(const model::Plan& plan, const store::Reader* file,
                            const Options& options);

}  // namespace upsetmc::summary
