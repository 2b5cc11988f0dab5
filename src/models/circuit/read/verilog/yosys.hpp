#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "study/files.hpp"

namespace upsetmc::circuit {

/// Has Yosys turn RTL into BLIF, of the cells in `library` or, if that is empty, of plain gates.
/// `top` may be empty. Returns nothing if Yosys is not installed.
std::optional<std::string> synthesise(
    std::span<const std::shared_ptr<const study::TextFile>> sources, const std::string& top,
    std::string_view library);

}  // namespace upsetmc::circuit
