#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

inline bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// Appends the pieces of `text` between blanks and any of `separators`.
void split_words(std::string_view text, std::vector<std::string_view>& words,
                 std::string_view separators = "");

/// The lines of a text that hold something, trimmed and without their `#` comments.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// False at the end.
  bool advance();
  std::string_view text() const { return line_; }
  std::uint32_t number() const { return number_; }

 private:
  std::string_view rest_;
  std::string_view line_;
  std::uint32_t number_ = 0;
};

/// The wires of one scope, by name. The names' text must outlive it.
class WireIndex {
 public:
  /// Adds the wire to `draft` if it is new.
  Wire wire(std::string_view name, Draft& draft);

 private:
  std::unordered_map<std::string_view, Wire> wires_;
};

/// A name split into its base and its last index or range: "data", 7, 0.
struct IndexedName {
  std::string base;
  std::optional<std::int64_t> left;
  std::optional<std::int64_t> right;
};
/// Drops the backslash of an escaped name.
IndexedName split_index(std::string_view name);
/// A whole number that fits 32 bits, and nothing else.
std::optional<std::int64_t> small_integer(std::string_view text);

/// Adds a wire that no name leads to.
Wire add_wire(std::string name, Draft& draft);

}  // namespace upsetmc::circuit
