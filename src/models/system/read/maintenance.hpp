#pragma once

#include <optional>

#include "models/system/design.hpp"
#include "study/value.hpp"

// The keys of a `[system]` component that say how it wears out, is tested and is repaired.
namespace upsetmc::system {

/// `weibull`, `erlang` or `lognormal`, if it has one.
void read_wear(const study::Table& component, Component& part);
void read_repair(const study::Table& component, Component& part);
/// A test with no period if there is none. `system` may hold the interval for all that have
/// diagnostics.
Inspection read_test(const study::Table& component, const study::Table& system);

/// A component with diagnostics, as two in series.
struct DiagnosedParts {
  Element detected;
  Element hidden;
  Element either;  ///< The gate that takes the component's name.
};
DiagnosedParts split_by_diagnostics(const Element& whole, const study::Value& coverage);

}  // namespace upsetmc::system
