#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <vector>

#include "results/findings/plot.hpp"
#include "results/findings/table.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::dram {

/// Gives each of these columns an interval, as KEY_low and KEY_high at the end of the table.
inline void add_interval_columns(findings::Table& table, std::initializer_list<std::string> keys) {
  for (const std::string& key : keys) {
    findings::Column& column = *std::ranges::find(table.columns, key, &findings::Column::key);
    column = column.with_interval(key + "_low", key + "_high");
    const findings::Column shown = column;
    for (const std::string& limit : {shown.low_key, shown.high_key}) {
      table.columns.push_back(
          findings::Column{limit, limit, shown.style}.added_in(findings::Release::second));
    }
  }
}

/// Fills those columns in one row.
inline void add_intervals(std::vector<findings::Datum>& row,
                          std::initializer_list<stats::Estimate> estimates) {
  for (const stats::Estimate& estimate : estimates) {
    row.push_back(findings::or_null(estimate.low));
    row.push_back(findings::or_null(estimate.high));
  }
}

inline void add_percent_bar_interval(findings::Series& bars, const stats::Estimate& share) {
  bars.low.push_back(100 * share.low.value_or(0));
  bars.high.push_back(100 * share.high.value_or(1));
}

}  // namespace upsetmc::dram
