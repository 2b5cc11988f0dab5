#pragma once

#include <memory>
#include <string>
#include <vector>

#include "study/key_path.hpp"
#include "study/reading_log.hpp"

namespace upsetmc::study {

struct Point::State {
  NodePtr root;  ///< Holds `run`, the model table, and `uncertainty` if there is one.
  std::vector<KeyPath> swept;
  std::shared_ptr<ReadingLog> log;
};

}  // namespace upsetmc::study
