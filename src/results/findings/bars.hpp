#pragma once

#include <initializer_list>
#include <string>
#include <utility>

#include "results/findings/plot.hpp"

namespace upsetmc::findings {

/// Adds a category to a bar chart, with one height for each of its series.
inline void add_category(Plot& plot, std::string name, std::initializer_list<double> heights) {
  auto series = plot.series.begin();
  for (const double height : heights) {
    series->x.push_back(static_cast<double>(plot.x.categories.size()));
    (series++)->y.push_back(height);
  }
  plot.x.categories.push_back(std::move(name));
}

}  // namespace upsetmc::findings
