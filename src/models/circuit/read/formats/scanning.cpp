#include "models/circuit/read/formats/scanning.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "base/text.hpp"

namespace upsetmc::circuit {

void split_words(std::string_view text, std::vector<std::string_view>& words,
                 std::string_view separators) {
  std::size_t start = 0;
  for (std::size_t i = 0; i <= text.size(); ++i) {
    const bool ends =
        i == text.size() || is_blank(text[i]) || separators.find(text[i]) != std::string_view::npos;
    if (!ends) continue;
    if (i > start) words.push_back(text.substr(start, i - start));
    start = i + 1;
  }
}

bool Lines::advance() {
  while (!rest_.empty()) {
    const std::string_view whole = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(whole.size() + 1, rest_.size()));
    ++number_;
    line_ = trimmed(whole.substr(0, whole.find('#')));
    if (!line_.empty()) return true;
  }
  return false;
}

Wire WireIndex::wire(std::string_view name, Draft& draft) {
  const auto [entry, added] = wires_.try_emplace(name, 0);
  if (added) entry->second = add_wire(std::string(name), draft);
  return entry->second;
}

std::optional<std::int64_t> small_integer(std::string_view text) {
  std::int32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

IndexedName split_index(std::string_view name) {
  if (name.starts_with('\\')) name.remove_prefix(1);
  const std::size_t open = name.rfind('[');
  if (open == std::string_view::npos || !name.ends_with(']')) return {std::string(name)};
  const std::string_view inside = name.substr(open + 1, name.size() - open - 2);
  const std::size_t colon = inside.find(':');
  const auto left = small_integer(inside.substr(0, colon));
  const auto right =
      colon == std::string_view::npos ? left : small_integer(inside.substr(colon + 1));
  if (!left || !right) return {std::string(name)};
  return {std::string(name.substr(0, open)), left, right};
}

Wire add_wire(std::string name, Draft& draft) {
  draft.names.push_back(std::move(name));
  return static_cast<Wire>(draft.names.size() - 1);
}

}  // namespace upsetmc::circuit
