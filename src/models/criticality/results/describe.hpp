#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "models/criticality/exact/analysis.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::criticality {

/// A sentence on the most critical component, and one on those above the threshold.
std::string ranking_in_words(const Analysis& analysis, std::optional<double> threshold);
/// The ranking with and without propagation, and every intermediate.
void describe_ranking(const Analysis& analysis, std::optional<double> threshold, bool plots,
                      findings::Findings& out);
/// Dynamic and static complexity against the measured error ratios, where there are any.
void describe_validation(const Analysis& analysis, bool plots, findings::Findings& out);
/// What changed since `before`, which may be null.
void describe_refactoring(const Analysis& analysis, const Analysis* before, bool plots,
                          findings::Findings& out);

/// Null for a value that is absent or too large for a double.
findings::Datum as_datum(const std::optional<WideFloat>& value);

/// A plot of numeric columns of `table`, by their keys, for the components in its first rows. A
/// logarithmic plot has points and leaves out zeros; any other has bars.
findings::Plot plot_columns(const findings::Table& table, study::Names keys, findings::Axis y,
                            std::string title, std::string caption);

}  // namespace upsetmc::criticality
