#pragma once

#include <optional>
#include <string>

#include "models/interface/plan.hpp"

namespace upsetmc::run {

enum class Trials { must_match, may_grow };
/// `run.target` and `run.confidence`, which change what is said of the trials but not the trials.
enum class Verdict { must_match, may_differ };

/// Why the trials of `other` cannot be added to those of `stored`, naming the key, as in
/// "memory.size is 2 MiB here but 1 MiB in a.h5". Spelling, comments and the title do not count.
std::optional<std::string> first_difference(const model::Plan& other, const model::Plan& stored,
                                            const std::string& stored_name, Trials trials,
                                            Verdict verdict);

}  // namespace upsetmc::run
