#pragma once

#include <string>
#include <string_view>

#include "study/node.hpp"

namespace upsetmc::study {

/// Bare if TOML allows it, and otherwise quoted.
std::string toml_key(std::string_view name);
/// On one line.
std::string toml_value(const Node& node);
/// A heading and a line for each key; a key with many parts gets a line for each.
std::string toml_table(const std::string& heading, const Node& table);

}  // namespace upsetmc::study
