#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace upsetmc::circuit {

/// `kind (names) { attribute : value; groups }`. It points into the text.
struct LibertyGroup {
  std::string_view kind;
  std::vector<std::string_view> names;
  std::size_t line = 0;
  std::vector<std::pair<std::string_view, std::string_view>> attributes;
  std::vector<LibertyGroup> groups;

  std::optional<std::string_view> attribute(std::string_view name) const;
};

/// The `cell` groups of a Liberty file and the groups directly in them. What lies deeper, such as
/// the timing tables, is checked for balance and dropped.
std::vector<LibertyGroup> parse_liberty_cells(std::string_view text, const std::string& file);

/// The file's cells as Liberty text, with only what parse_liberty() and synthesis read. That is
/// about a hundredth of a real library. Each cell notes the file and the line that it came from.
std::string reduced_liberty_cells(std::string_view text, const std::string& file);

}  // namespace upsetmc::circuit
