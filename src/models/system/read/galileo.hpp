#pragma once

#include <string>
#include <string_view>

#include "models/system/design.hpp"

namespace upsetmc::system {

/// Reads a dynamic fault tree in the Galileo format, with rates per hour. Throws InputError, which
/// names `file`, for bad syntax and for any gate or attribute that is not supported.
Draft parse_galileo(std::string_view text, const std::string& file);

}  // namespace upsetmc::system
