#pragma once

#include <optional>

#include "models/interface/model_kind.hpp"

/// Single durations and rates.
namespace upsetmc::memory {

/// A duration within the range in which no step of the arithmetic can overflow.
double read_hours(const study::Value& value);
/// The same, or "never".
double read_interval(const study::Value& value);

/// Returns `rate`, for each bit and hour, unless it is out of range.
double checked_rate(const study::Value& value, double rate);

/// Whichever of `keys` the table gives. It may not give two.
std::optional<study::Value> one_of(const study::Table& table, study::Names keys);

/// The rate for each bit and hour that a `[radiation]` study gives.
double read_radiation(const study::Value& path, model::Input& input);

}  // namespace upsetmc::memory
