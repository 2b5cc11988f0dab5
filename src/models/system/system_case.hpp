#pragma once

#include <memory>

#include "models/interface/model_kind.hpp"
#include "models/system/design.hpp"

namespace upsetmc::system {

/// The defaults of `system.max_events` and `system.max_states`.
struct Budgets {
  std::uint64_t events = 10'000'000;
  std::uint64_t states = 200'000;
};

/// Reads `run.engine` and `run.traces`.
std::shared_ptr<const model::Case> make_case(std::shared_ptr<const Design> design,
                                             const Budgets& budgets, model::Input& input);

}  // namespace upsetmc::system
