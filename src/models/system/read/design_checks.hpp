#pragma once

#include <optional>

#include "models/system/design.hpp"

namespace upsetmc::system {

/// Where each part of a tree was written.
struct Sources {
  std::vector<const Element*> nodes;
  std::vector<const Element*> dependencies;
};

/// Throws InputError for a tree that is well formed but has no defined meaning or exact answer.
void check_meaning(const Tree& tree, const Sources& sources);

/// Says so if the result may depend on the order in which dependents fail.
std::optional<std::pair<Origin, std::string>> order_warning(const Tree& tree,
                                                            const Sources& sources);

/// Says so if a component's wear could be noticed, but nothing inspects it.
std::optional<std::pair<Origin, std::string>> idle_interval_warning(const Tree& tree,
                                                                    const Sources& sources);

}  // namespace upsetmc::system
