#pragma once

#include <memory>
#include <string>
#include <vector>

#include "study/key_path.hpp"
#include "study/reading_log.hpp"

namespace upsetmc::study {

struct Point::State {
  NodePtr root;  ///< Holds `run` and then the model table, under their proper names.
  std::vector<KeyPath> swept;
  std::shared_ptr<ReadingLog> log;
};

}  // namespace upsetmc::study
