#include "models/circuit/read/formats/scanning.hpp"

#include <algorithm>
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

std::optional<Wire> WireIndex::find(std::string_view name) const {
  const auto entry = wires_.find(name);
  return entry == wires_.end() ? std::nullopt : std::optional(entry->second);
}

Wire add_wire(std::string name, Draft& draft) {
  draft.names.push_back(std::move(name));
  return static_cast<Wire>(draft.names.size() - 1);
}

}  // namespace upsetmc::circuit
