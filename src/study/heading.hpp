#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace upsetmc::study {

/// The heading of a CSV column, such as "Power (mW)".
struct Heading {
  std::string letters;  ///< Of the name, as letters_only() gives them.
  std::string unit;
  bool milliwatts_assumed = false;  ///< For "POWER (MW)", whose capitals hide the prefix.

  explicit Heading(std::string_view written);

  /// Whether it holds the name or is part of it, or differs from it in two neighbouring letters.
  bool resembles(std::string_view column) const;
};

/// The column that each heading stands for; null for none. With `other_names`, a column that no
/// heading names may go by a usual other name.
std::vector<const std::string*> match_columns(std::span<const Heading> headings,
                                              std::span<const std::string> columns,
                                              bool other_names);

}  // namespace upsetmc::study
