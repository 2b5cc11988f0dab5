#pragma once

#include <string>

#include "results/findings/plot.hpp"

namespace upsetmc::report {

struct Figure {
  /// With its title, legend and a white ground, so that it can also be saved as a file of its own.
  /// Empty if the plot has no point that can be drawn.
  std::string svg;
  std::string left_out;  ///< Sentences that say what is not drawn.
};

Figure figure_of(const findings::Plot& plot);

}  // namespace upsetmc::report
