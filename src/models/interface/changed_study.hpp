#pragma once

#include <span>
#include <string>
#include <vector>

#include "models/interface/model_kind.hpp"

namespace upsetmc::model {

/// A change that a study makes to one that it includes.
struct StudyChange {
  std::string text;     ///< "KEY=VALUE", as `--set` takes it.
  study::Value source;  ///< Where the user wrote it.
};

/// Adds the changes that `table` lists under `set`.
void add_listed_changes(const study::Table& table, std::vector<StudyChange>& changes);

/// The study that `path` names. A change that it refuses is reported where the user wrote it, and
/// one that it does not use gets a warning.
IncludedStudy include_changed(Input& input, const study::Value& path,
                              std::span<const StudyChange> changes);

}  // namespace upsetmc::model
