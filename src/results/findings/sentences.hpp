#pragma once

#include <string>
#include <vector>

#include "results/findings/summary.hpp"

// The pieces that opening answers are made of.
namespace upsetmc::findings {

/// Completes a sentence on how an estimate differs among the cases: " runs from 0.01 for A to 0.5
/// for B." Empty if no case has it.
std::string extremes(const Summary& summary, const std::string& field, Style style,
                     const std::string& unit = {});

/// Those of the sentences that are not empty, as one paragraph.
std::string joined(const std::vector<std::string>& sentences);

}  // namespace upsetmc::findings
