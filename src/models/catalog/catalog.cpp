#include "models/catalog/catalog.hpp"

#include <vector>

#include "model_list.hpp"

namespace upsetmc::catalog {

std::span<const model::ModelKind> model_kinds() {
  static const std::vector<model::ModelKind> all{UPSETMC_MODEL_KINDS};
  return all;
}

}  // namespace upsetmc::catalog
