#pragma once

#include <functional>
#include <string>

#include "models/interface/plan.hpp"
#include "store/contents.hpp"

// What `run` and `merge` share in starting a result file.
namespace upsetmc::run {

using Warn = std::function<void(const std::string&)>;

/// The header of a file that this program, on this machine, starts for `plan`.
store::Header new_header(const model::Plan& plan);

/// Adds to `header` what is known of other work that goes into the same file.
void join_headers(store::Header& header, const store::Header& other, const Warn& warn);

/// Records that trials came from different streams or arithmetic, and warns once.
void note_mixed_streams(store::Header& header, const Warn& warn);

}  // namespace upsetmc::run
