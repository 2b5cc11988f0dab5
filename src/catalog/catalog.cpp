#include "catalog/catalog.hpp"

#include <vector>

#include "subject_list.hpp"

namespace upsetmc::catalog {

std::span<const model::Subject> subjects() {
  static const std::vector<model::Subject> all{UPSETMC_SUBJECTS};
  return all;
}

}  // namespace upsetmc::catalog
