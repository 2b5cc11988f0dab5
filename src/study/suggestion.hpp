#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace upsetmc::study {

/// The key or choice that `word` is a known synonym of, or a slip for.
std::optional<std::string> suggestion(std::string_view word, std::span<const std::string> names);

}  // namespace upsetmc::study
