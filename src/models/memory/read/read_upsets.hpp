#pragma once

#include "models/memory/design.hpp"
#include "study/value.hpp"

namespace upsetmc::memory {

/// A duration within the range in which no step of the arithmetic can overflow.
double read_hours(const study::Value& value);

/// Sets the upset rate, its profile and the burst lengths.
void read_upsets(const study::Table& table, Memory& memory);

/// Sets the cycle in which a scrubbed memory's scrub periods and profiles repeat together.
void set_cycle(const study::Value& profile, Memory& memory);

}  // namespace upsetmc::memory
