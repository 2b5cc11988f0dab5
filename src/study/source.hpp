#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "study/files.hpp"

namespace upsetmc::study {

/// Where a study comes from. With its files filled in, it is all that a result file or another
/// rank needs to read the same cases.
struct Source {
  std::string folder;  ///< Where files that `files` lacks are read from; empty for the current one.
  std::string path;    ///< Of the study, below `folder`.
  std::vector<std::string> overrides;
  Bundle files;
  std::uint64_t version = current_version;
};

}  // namespace upsetmc::study
