#pragma once

#include <string_view>

#include "study/files.hpp"
#include "study/node.hpp"

namespace upsetmc::study {

NodePtr read_toml(const TextFile& file);

/// A TOML value, or else `text` itself: what follows the "=" of `--set`.
NodePtr read_loose_value(std::string_view text, const Origin& origin);

/// Refuses text such as "0,1" where a list may stand: one value, or a list without its brackets.
void refuse_bare_list(const Node& node, std::string_view key);

}  // namespace upsetmc::study
