#pragma once

#include <string>
#include <vector>

#include "results/findings/summary.hpp"

namespace upsetmc::report {

/// Plots and tables that are shown together. They belong to the summary.
struct Section {
  std::string case_name;  ///< Empty for the study's own, and for what all its cases share.
  std::vector<const findings::Plot*> plots;
  std::vector<const findings::Table*> tables;
};

/// First the study's section, and then one for each case that has something of its own to show.
std::vector<Section> sections_of(const findings::Summary& summary, bool details);

}  // namespace upsetmc::report
