#pragma once

#include <memory>
#include <optional>

#include "models/interface/model_kind.hpp"
#include "models/system/design.hpp"

namespace upsetmc::system {

/// The keys of `[system]` that start with `max_`, and their defaults.
struct Budgets {
  std::uint64_t events = 10'000'000;
  std::uint64_t states = 200'000;
  std::optional<std::uint64_t> cut_sets;
  std::optional<std::uint32_t> cut_set_order;
};

/// Reads `run.engine` and `run.traces`.
std::shared_ptr<const model::Case> make_case(std::shared_ptr<const Design> design,
                                             const Budgets& budgets, model::Input& input);

/// The design of a case that make_case() gave.
const Design& design_of(const model::Case& system);

}  // namespace upsetmc::system
