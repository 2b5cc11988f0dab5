#pragma once

#include <string>

#include "cli/common.hpp"

// What `run` and `merge` share in naming and finishing their result file.
namespace upsetmc::cli {

/// Refuses a name such as "out.html", by which the user must have meant the summary.
void check_output_name(const std::string& output);

/// Summarises the file that was just finished, adds /results to it and prints the summary.
void conclude(const std::string& output, const model::Plan& plan, const Presentation& presentation);

}  // namespace upsetmc::cli
