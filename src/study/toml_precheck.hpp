#pragma once

#include <string>
#include <string_view>

#include "base/error.hpp"

namespace upsetmc::study {

/// Prepares text for the TOML parser, line for line. It mends what word processors and other
/// languages leave (curly quotes, a Unicode minus, "True"), quotes the numbers that the parser
/// would round or reject, and refuses what is past the limits before the parser spends memory on
/// it. `start` has line 1 for a file, and no line for a flag.
std::string precheck_toml(std::string_view text, const Origin& start);

[[noreturn]] void refuse_nesting(const Origin& origin);

}  // namespace upsetmc::study
