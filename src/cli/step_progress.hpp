#pragma once

#include "models/interface/each_index.hpp"

namespace upsetmc::cli {

/// Shows on standard error how far each step has come, once it has lasted long enough to matter.
model::ProgressReport step_progress();

}  // namespace upsetmc::cli
