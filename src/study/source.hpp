#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "study/files.hpp"

namespace upsetmc::study {

/// Raise it when a default is corrected. A result file keeps the version that its trials ran under,
/// so that it is still read with the defaults of its day.
inline constexpr std::uint64_t current_version = 2;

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
