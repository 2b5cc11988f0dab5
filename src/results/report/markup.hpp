#pragma once

#include <string>
#include <string_view>

namespace upsetmc::report {

/// Printable text that is safe between tags and inside double quotes, in HTML and SVG.
std::string escaped(std::string_view text);

}  // namespace upsetmc::report
