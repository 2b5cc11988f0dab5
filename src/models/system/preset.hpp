#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "models/interface/model_kind.hpp"

namespace upsetmc::system {

struct NamedRate {
  std::string name;
  double rate = 0;  ///< Per hour.
};

/// A fixed structure as a case of the general system model. `works` is written as in `[system]`,
/// and components that it does not name are left out. Reads `run.engine` and `run.traces`. The
/// case's describe() adds the `components` and `traces` tables, and accepts any curve.
std::shared_ptr<const model::Case> preset(std::span<const NamedRate> components,
                                          std::string_view works, model::Input& input);

}  // namespace upsetmc::system
