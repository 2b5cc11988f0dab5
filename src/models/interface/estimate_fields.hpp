#pragma once

#include <string>

#include "results/findings/record.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::model {

/// Sets `key`.estimate, .std_error, .low and .high.
inline void set_estimate(findings::Record& record, const std::string& key,
                         const stats::Estimate& estimate,
                         findings::Release since = findings::Release::first) {
  record.set(key + ".estimate", findings::or_null(estimate.value), since);
  record.set(key + ".std_error", findings::or_null(estimate.std_error), since);
  record.set(key + ".low", findings::or_null(estimate.low), since);
  record.set(key + ".high", findings::or_null(estimate.high), since);
}

}  // namespace upsetmc::model
