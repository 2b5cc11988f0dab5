#pragma once

#include <memory>

#include "models/interface/model_kind.hpp"
#include "models/system/design.hpp"

namespace upsetmc::system {

/// The tree in the Galileo file, or the Open-PSA files, that `system.file` names. Unless
/// `availability` is given, it is on for an Open-PSA top event that may end again.
std::shared_ptr<const Design> read_tree_file(const study::Table& table, const study::Value& path,
                                             std::optional<bool> availability, model::Input& input);

/// `system.repaired_spare`, or else `by_default`.
bool read_spares_return(const study::Table& table, bool by_default);

}  // namespace upsetmc::system
