#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace upsetmc::report {

/// The terminal cells that printable UTF-8 takes up.
std::size_t display_width(std::string_view text);

/// Lines of at most `width` cells, broken at spaces where there are any. There is at least one.
std::vector<std::string> wrapped(std::string_view text, std::size_t width);

/// `text`, or its start and an ellipsis if it is wider than `width`.
std::string shortened(std::string_view text, std::size_t width);

}  // namespace upsetmc::report
