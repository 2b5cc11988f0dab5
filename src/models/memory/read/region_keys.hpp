#pragma once

#include <optional>
#include <string_view>

#include "study/value.hpp"

namespace upsetmc::memory {

/// A region's keys, and `[memory]` for those that it leaves out. A memory without regions is its
/// own only region.
struct RegionKeys {
  study::Table own;
  study::Table shared;
  bool whole_memory = false;

  std::optional<study::Value> find(std::string_view key) const {
    auto value = own.find(key);
    return value ? value : shared.find(key);
  }
  study::Value at(std::string_view key, std::string_view example) const {
    const auto value = find(key);
    return value ? *value : own.at(key, example);
  }
  /// The first of `keys` that a region sets for itself, apart from the rest of the memory.
  std::optional<study::Value> departure(study::Names keys) const {
    if (whole_memory) return std::nullopt;
    for (const std::string_view key : keys) {
      if (auto value = own.find(key)) return value;
    }
    return std::nullopt;
  }
};

}  // namespace upsetmc::memory
