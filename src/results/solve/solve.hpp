#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "models/interface/each_index.hpp"
#include "models/interface/model_kind.hpp"
#include "results/findings/summary.hpp"
#include "study/source.hpp"

namespace upsetmc::solve {

/// For each case of the study, the values of `key` at which its exact curve meets `target`, such as
/// "mttf >= 15 years", or else the study's `run.target`. The study's warnings go to `warnings`, if
/// that is given. Throws InputError if no case has an exact curve.
findings::Summary solve(const study::Source& source, std::span<const model::ModelKind> model_kinds,
                        const std::string& key, const std::optional<std::string>& target,
                        std::vector<std::string>* warnings = nullptr,
                        const model::ProgressReport& progress = {});

}  // namespace upsetmc::solve
