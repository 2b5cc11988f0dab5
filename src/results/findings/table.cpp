#include "results/findings/table.hpp"

#include <utility>

namespace upsetmc::findings {

Column Column::with_interval() const {
  const std::string stem = key.substr(0, key.rfind('.'));
  return with_interval(stem + ".low", stem + ".high");
}

Column Column::with_interval(std::string low, std::string high) const {
  Column changed = *this;
  changed.low_key = std::move(low);
  changed.high_key = std::move(high);
  return changed;
}

Column Column::in_details() const {
  Column changed = *this;
  changed.shown = Shown::in_details;
  return changed;
}

Column Column::added_in(Release release) const {
  Column changed = *this;
  changed.since = release;
  return changed;
}

}  // namespace upsetmc::findings
