#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "study/node.hpp"

namespace upsetmc::study {

/// The parts of a dotted key.
using KeyPath = std::vector<std::string>;

/// The position of the first `sign` that is not between double quotes, or npos.
std::size_t find_unquoted(std::string_view text, char sign);
/// Reads "system.components.a.rate". A part that holds a dot or a comma goes in double quotes.
KeyPath read_key_path(std::string_view text, const Origin& origin);
/// The reverse of read_key_path().
std::string write_key_path(const KeyPath& path);
/// The parts joined by dots, with no quotes: a Value's key.
std::string dotted(std::span<const std::string> path);

/// Where `name` is among the members: a list's by number, and a table's as spelled or else in any
/// letter case.
std::optional<std::size_t> find_member(const Node& node, const std::string& name);

/// Whether `inner` is `outer` or lies below it. `root` tells apart names that differ only in case.
bool lies_within(const KeyPath& inner, const KeyPath& outer, const Node& root);

/// A copy of `node` with `value` at `path`, of which `node` is the first `depth` parts. Missing
/// tables are made; a path that leads into a single value, or past a list's end, is refused.
NodePtr with_value(const Node& node, const KeyPath& path, std::size_t depth, const NodePtr& value);
/// A copy of `node` without what is at `path`; null if nothing is there.
NodePtr without_value(const Node& node, std::span<const std::string> path);

}  // namespace upsetmc::study
